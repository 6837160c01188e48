const POLYNOMIAL = 0xedb88320;

let tables: Int32Array | undefined;

/** Four tables, for four bytes a step. */
function buildTables(): Int32Array {
  const built = new Int32Array(1024);
  // A process's first call pays for this, so it takes few steps: the CRC of a byte is the XOR of those of its bits.
  for (let bit = 128, value = 1; bit > 0; bit >>= 1) {
    value = (value >>> 1) ^ (value & 1 ? POLYNOMIAL : 0);
    for (let byte = 0; byte < 256; byte += 2 * bit) built[byte + bit] = built[byte] ^ value;
  }
  for (let index = 256; index < 1024; index++)
    built[index] = (built[index - 256] >>> 8) ^ built[built[index - 256] & 255];
  return built;
}

/** The CRC-32 of zlib and PNG, as a signed integer. `before` is that of the bytes that came before. */
export function crc32(bytes: Uint8Array, before = 0): number {
  tables ??= buildTables();
  const table = tables;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let crc = ~before;
  let at = 0;
  for (; at + 4 <= bytes.length; at += 4) {
    crc ^= view.getInt32(at, true);
    crc =
      table[768 + (crc & 255)] ^
      table[512 + ((crc >> 8) & 255)] ^
      table[256 + ((crc >> 16) & 255)] ^
      table[crc >>> 24];
  }
  for (; at < bytes.length; at++) crc = (crc >>> 8) ^ table[(crc ^ bytes[at]) & 255];
  return ~crc;
}
