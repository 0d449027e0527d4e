// The least that any Node program pays: start, inflate every entry, write the file. With --jszip, that library does it.
/* eslint-disable @typescript-eslint/no-require-imports */
const { readFileSync, writeFileSync } = require("node:fs");
const { inflateRawSync } = require("node:zlib");

const [input, output, library] = process.argv.slice(2);
const zip = readFileSync(input);

function withZlib() {
  const end = zip.lastIndexOf("PK\x05\x06", undefined, "latin1");
  for (
    let at = zip.readUInt32LE(end + 16);
    at < end;
    at += 46 + zip.readUInt16LE(at + 28) + zip.readUInt16LE(at + 30) + zip.readUInt16LE(at + 32)
  ) {
    const local = zip.readUInt32LE(at + 42);
    const start = local + 30 + zip.readUInt16LE(local + 26) + zip.readUInt16LE(local + 28);
    if (zip.readUInt16LE(at + 10) !== 0) inflateRawSync(zip.subarray(start, start + zip.readUInt32LE(at + 20)));
  }
  writeFileSync(output, zip);
}

async function withJszip() {
  const archive = await require("jszip").loadAsync(zip);
  for (const file of Object.values(archive.files)) await file.async("nodebuffer");
  writeFileSync(output, await archive.generateAsync({ type: "nodebuffer", compression: "DEFLATE" }));
}

(library ? withJszip : withZlib)();
