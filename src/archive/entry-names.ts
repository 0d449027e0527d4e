import { isUtf8 } from "node:buffer";

const CP437_UPPER_HALF =
  "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐" +
  "└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0";

const NOT_ASCII = /[\u0080-\uffff]/;

export function isAscii(text: string): boolean {
  return !NOT_ASCII.test(text);
}

/**
 * Decodes a name given as one character for each byte. The JVM reads a JAR's names as UTF-8 whatever their flag says,
 * so we do too; bytes that are not UTF-8 get the ZIP format's default, code page 437.
 */
export function decodeName(latin1: string): string {
  if (isAscii(latin1)) return latin1;
  const bytes = Buffer.from(latin1, "latin1");
  if (isUtf8(bytes)) return bytes.toString("utf8");
  return latin1.replace(/[\u0080-\u00ff]/g, (high) => CP437_UPPER_HALF.charAt(high.charCodeAt(0) - 0x80));
}

export function isClassName(name: string): boolean {
  return name.endsWith(".class");
}
