/** What smartctl tells of one drive, whether it came as text or as JSON. */

export interface AtaAttribute {
  readonly id: number;
  readonly name: string;
  /** Normalized: it falls as the drive gets worse. */
  readonly value: number | undefined;
  readonly raw: number | undefined;
  /** It is one that foretells failure, and is at its threshold now. */
  readonly isFailing: boolean;
}

/** The NVMe health log: each value's name in Redfish, in smartctl's JSON and in its text. */
export const NVME_LOG: readonly (readonly [redfish: string, json: string, text: string])[] = [
  ["AvailableSparePercent", "available_spare", "available spare"],
  ["AvailableSpareThresholdPercent", "available_spare_threshold", "available spare threshold"],
  ["PercentageUsed", "percentage_used", "percentage used"],
  ["DataUnitsRead", "data_units_read", "data units read"],
  ["DataUnitsWritten", "data_units_written", "data units written"],
  ["PowerCycles", "power_cycles", "power cycles"],
  ["PowerOnHours", "power_on_hours", "power on hours"],
  ["UnsafeShutdowns", "unsafe_shutdowns", "unsafe shutdowns"],
  ["MediaAndDataIntegrityErrors", "media_errors", "media and data integrity errors"],
  ["WarningCompositeTempTimeMinutes", "warning_temp_time", "warning comp. temperature time"],
  ["CriticalCompositeTempTimeMinutes", "critical_comp_time", "critical comp. temperature time"],
];

export interface ErrorCounts {
  readonly corrected: number | undefined;
  readonly uncorrected: number | undefined;
}

export interface Smart {
  /** Such as "/dev/sda". The text does not say. */
  readonly device: string;
  readonly protocol: "SATA" | "SAS" | "NVMe" | "";
  readonly manufacturer: string;
  readonly model: string;
  readonly serial: string;
  readonly firmware: string;
  readonly bytes: number | undefined;
  /** 0 for flash. */
  readonly rpm: number | undefined;
  readonly passed: boolean | undefined;
  /** A SCSI drive's words for why it has not passed. */
  readonly reason: string;
  readonly celsius: number | undefined;
  readonly hours: number | undefined;
  readonly percentUsed: number | undefined;
  readonly attributes: readonly AtaAttribute[];
  readonly grownDefects: number | undefined;
  readonly reads: ErrorCounts;
  readonly writes: ErrorCounts;
  /** The NVMe Critical Warning byte. */
  readonly warningBits: number | undefined;
  /** By Redfish's names. */
  readonly nvme: Readonly<Record<string, number | undefined>>;
}
