// The content of helm/values.schema.json, which holds the schema of the exporter's configuration.
import { CONFIG_SCHEMA } from "../dist/config/schema.js";
import { MAX_SHARDS } from "../dist/config/shard.js";
import { LABEL_NAME, listOf } from "../dist/input/schema.js";

const only = (properties) => ({ type: "object", additionalProperties: false, properties });
const like = (pattern) => ({ type: "string", pattern });
const [text, flag, object] = [{ type: "string" }, { type: "boolean" }, { type: "object" }];
const texts = { type: "object", additionalProperties: text };
const named = listOf({ ...object, required: ["name"] });
const duration = like("^[1-9][0-9]*[smh]$");
const FILE_NAME = "[A-Za-z0-9_][A-Za-z0-9_.-]*";
const SECRET_NAME = "[a-z0-9]([a-z0-9.-]*[a-z0-9])?";

/** The chart sets the first two. A secret, known by its NAME_env beside it, would end up in a ConfigMap. */
const isRefused = (name, keys) => name === "listen" || name === "state_dir" || `${name}_env` in keys;

function forChart(key, value) {
  if (key === "properties")
    return Object.fromEntries(Object.entries(value).filter(([name]) => !isRefused(name, value)));
  // Go's regular expressions cannot look ahead.
  if (value === LABEL_NAME) return { ...like("^[a-zA-Z_][a-zA-Z0-9_]*$"), not: { pattern: "^__" } };
  return value;
}

const VALUES = only({
  // Helm adds this to a subchart's values.
  global: object,
  // For a parent chart's `condition`.
  enabled: flag,
  image: only({
    repository: { ...text, minLength: 1 },
    tag: text,
    pullPolicy: { enum: ["Always", "IfNotPresent", "Never"] },
  }),
  imagePullSecrets: named,
  shards: { type: "integer", minimum: 1, maximum: MAX_SHARDS },
  expectedTargets: { type: "integer", minimum: 1 },
  resources: only({ requests: object, limits: object }),
  config: JSON.parse(JSON.stringify(CONFIG_SCHEMA, forChart)),
  targetFiles: { ...texts, propertyNames: like(`^${FILE_NAME}\\.(ya?ml|json|csv|tsv|txt)$`) },
  files: { ...texts, propertyNames: like(`^${FILE_NAME}$`) },
  secrets: { ...listOf(like(`^${SECRET_NAME}$`)), uniqueItems: true },
  web: only({ existingSecret: like(`^(${SECRET_NAME})?$`), key: like(`^${FILE_NAME}$`), tls: flag }),
  logLevel: { enum: ["debug", "info", "warn", "error"] },
  persistence: only({ enabled: flag, size: like("^[0-9]+(\\.[0-9]+)?[MGT]i?$"), storageClass: text }),
  serviceMonitor: only({ enabled: flag, labels: texts, exporterOnly: flag }),
  scrapeConfig: only({ enabled: flag, labels: texts }),
  scrape: only({
    interval: duration,
    timeout: duration,
    basicAuth: only({ username: object, password: object }),
    tlsConfig: object,
  }),
  prometheusRule: only({ enabled: flag, labels: texts }),
  dashboards: only({ enabled: flag, labels: texts, annotations: texts }),
  podSecurityContext: object,
  securityContext: object,
  fullnameOverride: { ...like("^([a-z]([a-z0-9-]*[a-z0-9])?)?$"), maxLength: 52 },
  podLabels: texts,
  podAnnotations: texts,
  priorityClassName: text,
  nodeSelector: texts,
  affinity: object,
  tolerations: listOf(object),
  topologySpreadConstraints: listOf(object),
  env: named,
  extraVolumes: named,
  extraVolumeMounts: named,
});

export const VALUES_SCHEMA = {
  $schema: "http://json-schema.org/draft-07/schema#",
  ...VALUES,
  required: ["image", "shards", "expectedTargets"],
};
