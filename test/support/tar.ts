import { Header } from "tar/header";

/** A tar archive of `{ name: text or bytes }`. */
export function tarOf(files) {
  const blocks = Object.entries(files).flatMap(([path, content]) => {
    const [header, body] = [Buffer.alloc(512), Buffer.from(content)];
    new Header({ path, size: body.length, type: "File", mode: 0o644, mtime: new Date(0) }).encode(header);
    return [header, body, Buffer.alloc((512 - (body.length % 512)) % 512)];
  });
  return Buffer.concat([...blocks, Buffer.alloc(1024)]);
}
