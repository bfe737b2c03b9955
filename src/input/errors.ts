/** Something a user gave us is wrong. The message names the cause and the cure, and is shown without a stack. */
export class InputError extends Error {
  override readonly name: string = "InputError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function codeOf(error: unknown): string {
  return error instanceof Error && "code" in error ? String(error.code) : "";
}

const FILE_PROBLEMS: Readonly<Record<string, string>> = {
  ENOENT: "no such file or folder. Check the path",
  ENOTDIR: "a part of the path is not a folder",
  EISDIR: "this is a folder, and a file is needed",
  EACCES: "permission denied. Check the file's owner and mode",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
};

export function fileError(file: string, error: unknown): InputError {
  if (error instanceof InputError) return error;
  return new InputError(`${file}: ${FILE_PROBLEMS[codeOf(error)] ?? messageOf(error)}.`);
}
