// Takes a patch's frames off and puts new ones on, so that a test can change what lies behind the checks.
import { crc32 } from "node:zlib";

export function payloadOf(patch) {
  const bytes = Buffer.from(patch);
  const parts = [];
  for (let at = 3; at < bytes.length; at += 7 + parts.at(-1).length)
    parts.push(bytes.subarray(at + 3, at + 3 + bytes.readUInt16LE(at)));
  return Buffer.concat(parts);
}

export function framed(payload, frameBytes = 0xffff) {
  const parts = [Buffer.from([0xf6, 0x44, 0x50])];
  for (let at = 0, crc = 0; at < payload.length; at += frameBytes) {
    const part = payload.subarray(at, at + frameBytes);
    const [head, tail] = [Buffer.alloc(3), Buffer.alloc(4)];
    head.writeUInt16LE(part.length);
    head[2] = head[0] ^ head[1] ^ 0xa5;
    crc = crc32(part, crc);
    tail.writeUInt32LE(crc);
    parts.push(head, part, tail);
  }
  return Buffer.concat(parts);
}
