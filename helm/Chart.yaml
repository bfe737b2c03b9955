apiVersion: v2
name: hw-exporter
description: Prometheus exporter and inventory for server hardware
type: application
version: 0.2.0
appVersion: "0.2.0"
kubeVersion: ">=1.25.0-0"
keywords: [prometheus, redfish, bmc, hardware]
