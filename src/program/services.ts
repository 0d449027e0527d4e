// The provider lists under META-INF/services, as java.util.ServiceLoader reads them.
import { dotted, slashed } from "../classfile/descriptors.js";

const FOLDER = "META-INF/services/";
/** Java trims these too, such as the end-of-file mark of DOS. */
const CONTROLS = /\p{Cc}/gu;

/** The service that a resource lists providers for, as an internal name. */
export function serviceOf(path: string): string | undefined {
  const name = path.startsWith(FOLDER) ? path.slice(FOLDER.length) : "";
  return name === "" || name.includes("/") ? undefined : slashed(name);
}

export function servicePath(service: string): string {
  return FOLDER + dotted(service);
}

/** Each line with its ending, a byte to a character, so that those that stay are written back as they were. */
function linesOf(bytes: Buffer): string[] {
  // The JVM reads neither UTF-16 nor a byte-order mark, but a name that an editor hid that way must still be found.
  const mark = bytes.length >= 2 && bytes.length % 2 === 0 ? bytes.readUInt16LE(0) : 0;
  const [isLittle, isBig] = [
    mark === 0xfeff || (mark > 0 && mark < 0x100),
    mark === 0xfffe || (mark > 0 && bytes[0] === 0),
  ];
  const utf16 = isLittle ? bytes : isBig ? Buffer.from(bytes).swap16() : undefined;
  const text = (utf16 ? Buffer.from(utf16.toString("utf16le")) : bytes).toString("latin1").replace(/^\xef\xbb\xbf/, "");
  return text.match(/[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+/g) ?? [];
}

function providerIn(line: string): string {
  return Buffer.from(line, "latin1").toString().split("#", 1)[0]!.replace(CONTROLS, " ").trim();
}

/** Internal names, in order. */
export function providersIn(bytes: Buffer): string[] {
  return linesOf(bytes).map(providerIn).filter(Boolean).map(slashed);
}

/** Renames providers, and drops the lines of those that map to undefined. The same buffer if nothing changes. */
export function mapProviders(bytes: Buffer, map: (provider: string) => string | undefined): Buffer {
  const asBytes = (text: string): string => Buffer.from(text).toString("latin1");
  const before = linesOf(bytes);
  const after = before.map((line) => {
    const provider = providerIn(line);
    const mapped = provider && map(slashed(provider));
    if (mapped === undefined) return "";
    return mapped === slashed(provider) ? line : line.replace(asBytes(provider), () => asBytes(dotted(mapped)));
  });
  return after.every((line, i) => line === before[i]) ? bytes : Buffer.from(after.join(""), "latin1");
}
