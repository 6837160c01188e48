let tables: Int32Array | undefined;

/** Four tables, for four bytes a step. */
function buildTables(): Int32Array {
  const built = new Int32Array(1024);
  for (let index = 0; index < 1024; index++) {
    let value = index < 256 ? index : built[index - 256];
    for (let bit = 0; bit < 8; bit++) value = (value >>> 1) ^ (value & 1 ? 0xedb88320 : 0);
    built[index] = value;
  }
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
