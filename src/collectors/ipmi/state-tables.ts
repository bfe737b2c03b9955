/**
 * Every state of IPMI 2.0's tables 42-2 and 42-3, at its offset and in ipmitool's words, with what it means for health.
 * A state that is only words is no fault.
 */

export type Health = "OK" | "Warning" | "Critical";

export interface Meaning {
  readonly words: string;
  /** While a sensor reports the state. */
  readonly health: Health;
  /** Of the log's entry for it. */
  readonly severity: Health;
}

export type Offsets = readonly (string | Meaning)[];

const critical = (words: string): Meaning => ({ words, health: "Critical", severity: "Critical" });
const warning = (words: string): Meaning => ({ words, health: "Warning", severity: "Warning" });
/** Something that happened once. A sensor keeps reporting it long after, so it counts only in the log. */
const logged = (severity: Health, words: string): Meaning => ({ words, health: "OK", severity });

/** Table 42-2, by event/reading type. */
export const GENERIC: ReadonlyMap<number, Offsets> = new Map<number, Offsets>([
  // Thresholds. A reading that comes back through a limit is one level better.
  [
    0x01,
    [
      warning("Lower Non-critical going low"),
      "Lower Non-critical going high",
      critical("Lower Critical going low"),
      warning("Lower Critical going high"),
      critical("Lower Non-recoverable going low"),
      critical("Lower Non-recoverable going high"),
      "Upper Non-critical going low",
      warning("Upper Non-critical going high"),
      warning("Upper Critical going low"),
      critical("Upper Critical going high"),
      critical("Upper Non-recoverable going low"),
      critical("Upper Non-recoverable going high"),
    ],
  ],
  // Usage
  [0x02, ["Transition to Idle", "Transition to Active", "Transition to Busy"]],
  // Digital. The meaning depends on the sensor's type.
  [0x03, ["State Deasserted", "State Asserted"]],
  // Predictive failure
  [0x04, ["Predictive Failure Deasserted", warning("Predictive Failure Asserted")]],
  // Limit
  [0x05, ["Limit Not Exceeded", warning("Limit Exceeded")]],
  // Performance
  [0x06, ["Performance Met", warning("Performance Lags")]],
  // Severity
  [
    0x07,
    [
      "Transition to OK",
      warning("Transition to Non-critical from OK"),
      critical("Transition to Critical from less severe"),
      critical("Transition to Non-recoverable from less severe"),
      warning("Transition to Non-critical from more severe"),
      critical("Transition to Critical from Non-recoverable"),
      critical("Transition to Non-recoverable"),
      "Monitor",
      "Informational",
    ],
  ],
  // Presence
  [0x08, ["Device Absent", "Device Present"]],
  // Enabled
  [0x09, ["Device Disabled", "Device Enabled"]],
  // Availability
  [
    0x0a,
    [
      "Transition to Running",
      "Transition to In Test",
      "Transition to Power Off",
      "Transition to On Line",
      "Transition to Off Line",
      "Transition to Off Duty",
      warning("Transition to Degraded"),
      "Transition to Power Save",
      warning("Install Error"),
    ],
  ],
  // Redundancy
  [
    0x0b,
    [
      "Fully Redundant",
      critical("Redundancy Lost"),
      warning("Redundancy Degraded"),
      warning("Non-Redundant: Sufficient from Redundant"),
      warning("Non-Redundant: Sufficient from Insufficient"),
      critical("Non-Redundant: Insufficient Resources"),
      warning("Redundancy Degraded from Fully Redundant"),
      warning("Redundancy Degraded from Non-Redundant"),
    ],
  ],
  // ACPI device power
  [0x0c, ["D0 Power State", "D1 Power State", "D2 Power State", "D3 Power State"]],
]);

export interface SensorType {
  readonly code: number;
  /** How a log entry starts. ipmitool's releases differ. */
  readonly names: readonly string[];
  readonly offsets: Offsets;
}

function type(code: number, names: string | readonly string[], offsets: Offsets = []): SensorType {
  return { code, names: [names].flat(), offsets };
}

/** Table 42-3. */
export const SENSOR_TYPES: readonly SensorType[] = [
  type(0x01, "Temperature"),
  type(0x02, "Voltage"),
  type(0x03, "Current"),
  type(0x04, "Fan"),
  type(0x05, "Physical Security", [
    warning("General Chassis intrusion"),
    warning("Drive Bay intrusion"),
    warning("I/O Card area intrusion"),
    warning("Processor area intrusion"),
    "System unplugged from LAN",
    logged("Warning", "Unauthorized dock"),
    warning("FAN area intrusion"),
  ]),
  type(0x06, "Platform Security", [
    logged("Warning", "Front Panel Lockout violation attempted"),
    logged("Warning", "Pre-boot password violation - user password"),
    logged("Warning", "Pre-boot password violation - setup password"),
    logged("Warning", "Pre-boot password violation - network boot password"),
    logged("Warning", "Other pre-boot password violation"),
    logged("Warning", "Out-of-band access password violation"),
  ]),
  type(0x07, "Processor", [
    critical("IERR"),
    critical("Thermal Trip"),
    critical("FRB1/BIST failure"),
    critical("FRB2/Hang in POST failure"),
    critical("FRB3/Processor startup/init failure"),
    critical("Configuration Error"),
    critical("SM BIOS Uncorrectable CPU-complex Error"),
    "Presence detected",
    warning("Disabled"),
    "Terminator presence detected",
    "Throttled",
    critical("Uncorrectable machine check exception"),
    "Correctable machine check error",
  ]),
  type(0x08, "Power Supply", [
    "Presence detected",
    critical("Failure detected"),
    warning("Predictive failure"),
    critical("Power Supply AC lost"),
    critical("AC lost or out-of-range"),
    warning("AC out-of-range, but present"),
    critical("Config Error"),
    "Power Supply Inactive",
  ]),
  // The power unit of a host that was once unplugged keeps saying "AC lost". Each supply reports its own input.
  type(0x09, "Power Unit", [
    "Power off/down",
    "Power cycle",
    critical("240VA power down"),
    critical("Interlock power down"),
    logged("Critical", "AC lost"),
    critical("Soft-power control failure"),
    critical("Failure detected"),
    warning("Predictive failure"),
  ]),
  type(0x0a, "Cooling Device"),
  type(0x0b, "Other"),
  type(0x0c, "Memory", [
    "Correctable ECC",
    critical("Uncorrectable ECC"),
    critical("Parity"),
    critical("Memory Scrub Failed"),
    warning("Memory Device Disabled"),
    warning("Correctable ECC logging limit reached"),
    "Presence Detected",
    critical("Configuration Error"),
    "Spare",
    "Throttled",
    critical("Critical Overtemperature"),
  ]),
  type(
    0x0d,
    ["Drive Slot / Bay", "Drive Slot"],
    [
      "Drive Present",
      critical("Drive Fault"),
      warning("Predictive Failure"),
      "Hot Spare",
      "Parity Check In Progress",
      warning("In Critical Array"),
      critical("In Failed Array"),
      warning("Rebuild In Progress"),
      warning("Rebuild Aborted"),
    ],
  ),
  type(0x0e, "POST Memory Resize"),
  type(0x0f, "System Firmware", [warning("Unknown Error"), warning("Unknown Hang"), "Unknown Progress"]),
  type(0x10, "Event Logging Disabled", [
    warning("Correctable memory error logging disabled"),
    logged("Warning", "Event logging disabled"),
    "Log area reset/cleared",
    logged("Warning", "All event logging disabled"),
    warning("Log full"),
    logged("Warning", "Log almost full"),
  ]),
  type(0x11, "Watchdog1", [
    logged("Warning", "BIOS Reset"),
    logged("Warning", "OS Reset"),
    logged("Warning", "OS Shut Down"),
    logged("Warning", "OS Power Down"),
    logged("Warning", "OS Power Cycle"),
    logged("Warning", "OS NMI/Diag Interrupt"),
    logged("Warning", "OS Expired"),
    logged("Warning", "OS pre-timeout Interrupt"),
  ]),
  type(0x12, "System Event", [
    "System Reconfigured",
    "OEM System boot event",
    critical("Undetermined system hardware failure"),
    "Entry added to auxiliary log",
    "PEF Action",
    "Timestamp Clock Sync",
  ]),
  type(0x13, "Critical Interrupt", [
    logged("Warning", "NMI/Diag Interrupt"),
    logged("Warning", "Bus Timeout"),
    critical("I/O Channel check NMI"),
    logged("Warning", "Software NMI"),
    critical("PCI PERR"),
    critical("PCI SERR"),
    logged("Warning", "EISA failsafe timeout"),
    "Bus Correctable error",
    critical("Bus Uncorrectable error"),
    critical("Fatal NMI"),
    critical("Bus Fatal Error"),
    warning("Bus Degraded"),
  ]),
  type(0x14, "Button", [
    "Power Button pressed",
    "Sleep Button pressed",
    "Reset Button pressed",
    "FRU Latch",
    "FRU Service",
  ]),
  type(0x15, "Module / Board"),
  type(0x16, "Microcontroller"),
  type(0x17, "Add-in Card"),
  type(0x18, "Chassis"),
  type(0x19, "Chip Set", [critical("Soft Power Control Failure"), critical("Thermal Trip")]),
  type(0x1a, "Other FRU"),
  type(0x1b, "Cable / Interconnect", ["Connected", critical("Config Error")]),
  type(0x1c, "Terminator"),
  type(0x1d, "System Boot Initiated", [
    "Initiated by power up",
    "Initiated by hard reset",
    "Initiated by warm reset",
    "User requested PXE boot",
    "Automatic boot to diagnostic",
    "OS initiated hard reset",
    "OS initiated warm reset",
    "System Restart",
  ]),
  type(0x1e, "Boot Error", [
    logged("Warning", "No bootable media"),
    logged("Warning", "Non-bootable disk in drive"),
    logged("Warning", "PXE server not found"),
    logged("Warning", "Invalid boot sector"),
    logged("Warning", "Timeout waiting for selection"),
  ]),
  type(0x1f, "OS Boot", [
    "A: boot completed",
    "C: boot completed",
    "PXE boot completed",
    "Diagnostic boot completed",
    "CD-ROM boot completed",
    "ROM boot completed",
    "boot completed - device not specified",
    "Installation started",
    "Installation completed",
    "Installation aborted",
    logged("Warning", "Installation failed"),
  ]),
  type(
    0x20,
    ["OS Critical Stop", "OS Stop/Shutdown"],
    [
      logged("Critical", "Error during system startup"),
      logged("Critical", "Run-time critical stop"),
      "OS graceful stop",
      "OS graceful shutdown",
      "PEF initiated soft shutdown",
      logged("Warning", "Agent not responding"),
    ],
  ),
  type(0x21, "Slot / Connector", [
    critical("Fault Status"),
    "Identify Status",
    "Device Installed",
    "Ready for Device Installation",
    "Ready for Device Removal",
    "Slot Power is Off",
    "Device Removal Request",
    "Interlock",
    "Slot is Disabled",
    "Spare Device",
  ]),
  type(0x22, "System ACPI Power State", [
    "S0/G0: working",
    "S1: sleeping with system hw & processor context maintained",
    "S2: sleeping, processor context lost",
    "S3: sleeping, processor & hw context lost, memory retained",
    "S4: non-volatile sleep/suspend-to-disk",
    "S5/G2: soft-off",
    "S4/S5: soft-off",
    "G3: mechanical off",
    "Sleeping in S1/S2/S3 state",
    "G1: sleeping",
    "S5: entered by override",
    "Legacy ON state",
    "Legacy OFF state",
    "reserved",
    "Unknown",
  ]),
  type(0x23, "Watchdog2", [
    logged("Warning", "Timer expired"),
    logged("Warning", "Hard reset"),
    logged("Warning", "Power down"),
    logged("Warning", "Power cycle"),
    "reserved",
    "reserved",
    "reserved",
    "reserved",
    logged("Warning", "Timer interrupt"),
  ]),
  type(0x24, "Platform Alert", [
    "Platform generated page",
    "Platform generated LAN alert",
    "Platform Event Trap generated",
    "Platform generated SNMP trap, OEM format",
  ]),
  type(0x25, "Entity Presence", ["Present", "Absent", "Disabled"]),
  type(0x26, "Monitor ASIC"),
  type(0x27, "LAN", [logged("Warning", "Heartbeat Lost"), "Heartbeat"]),
  type(
    0x28,
    ["Management Subsys Health", "Management Subsystem Health"],
    [
      warning("Sensor access degraded or unavailable"),
      warning("Controller access degraded or unavailable"),
      warning("Management controller off-line"),
      warning("Management controller unavailable"),
      warning("Sensor failure"),
      critical("FRU failure"),
    ],
  ),
  type(0x29, "Battery", [warning("Low"), critical("Failed"), "Presence Detected"]),
  type(0x2a, "Session Audit"),
  type(0x2b, "Version Change", [
    "Hardware change detected",
    "Firmware or software change detected",
    warning("Hardware incompatibility detected"),
    warning("Firmware or software incompatibility detected"),
    warning("Invalid or unsupported hardware version"),
    warning("Invalid or unsupported firmware or software version"),
    "Hardware change success",
    "Firmware or software change success",
  ]),
  type(0x2c, "FRU State", [
    "Not Installed",
    "Inactive",
    "Activation Requested",
    "Activation in Progress",
    "Active",
    "Deactivation Requested",
    "Deactivation in Progress",
    warning("Communication lost"),
  ]),
];

/** Only the log has these: the details of a firmware error (type 0x0f, offset 0), and vendors' words for ECC errors. */
export const LOG_DETAILS: Offsets = [
  critical("No system memory installed"),
  critical("No usable system memory"),
  critical("Unrecoverable"),
  critical("BIOS corruption detected"),
  critical("CPU voltage mismatch"),
  critical("CPU speed mismatch failure"),
  critical("Uncorrectable"),
  warning("Removable boot media not found"),
  warning("No video device selected"),
];
