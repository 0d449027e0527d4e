import type { Manifest } from "./manifest.js";

const SIGNATURE_FILE = /^META-INF\/([^/]*\.(SF|RSA|DSA|EC)|SIG-[^/.]*|SIG-[^/]*\.[A-Z0-9]{1,3})$/i;
const DIGEST_ATTRIBUTE = /-Digest$|^Digest-Algorithms$|^Magic$/i;

/** The names that the JAR File Specification reserves for signing, directly in `META-INF/`. */
export function isSignatureFile(name: string): boolean {
  return SIGNATURE_FILE.test(name);
}

/** Takes out what signing put in. A section that held nothing else goes, and with it the name of its entry. */
export function withoutDigests(manifest: Manifest): Manifest {
  return manifest.mapSections((section) => {
    const attributes = section.attributes.filter(({ name }) => !DIGEST_ATTRIBUTE.test(name));
    if (attributes.length === section.attributes.length) return section;
    return attributes.length === 0 ? undefined : { name: section.name, attributes };
  });
}
