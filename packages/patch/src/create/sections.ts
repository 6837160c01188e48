// Where the parts of a program lie in memory when it runs, from its ELF, PE or Mach-O header. The encoder passes that
// on as plain numbers, so a decoder parses no header, and a header that is misread costs only bytes.

/** From `offset` in a file on, its bytes have addresses from `address` on, modulo 2^32. */
interface Section {
  offset: number;
  address: number;
}

/** Enough for the tables of nearly every program. */
export const HEAD_BYTES = 8192;
const MAX_SECTIONS = 32;

function* elfSections(head: DataView): Generator<Section> {
  const isWide = head.getUint8(4) === 2;
  const step = head.getUint16(isWide ? 54 : 42, true);
  let at = head.getUint32(isWide ? 32 : 28, true);
  for (let count = head.getUint16(isWide ? 56 : 44, true); count > 0; count--, at += step) {
    const field = (index: number): number => head.getUint32(at + index * (isWide ? 8 : 4), true);
    if (field(0) === 1 && field(4) > 0) yield { offset: field(1), address: field(2) };
  }
}

function* peSections(head: DataView): Generator<Section> {
  const header = head.getUint32(60, true);
  if (head.getUint32(header, true) !== 0x4550) return;
  // Most pointers of a 32-bit program include its base address. Those of a 64-bit one are counted from the base.
  const base = head.getUint16(header + 24, true) === 0x10b ? head.getUint32(header + 52, true) : 0;
  let at = header + 24 + head.getUint16(header + 20, true);
  for (let count = head.getUint16(header + 6, true); count > 0; count--, at += 40) {
    if (head.getUint32(at + 16, true) > 0)
      yield { offset: head.getUint32(at + 20, true), address: (base + head.getUint32(at + 12, true)) >>> 0 };
  }
}

function* machOSections(head: DataView): Generator<Section> {
  for (
    let count = Math.min(head.getUint32(16, true), 256), at = 32;
    count > 0;
    count--, at += head.getUint32(at + 4, true)
  ) {
    if (head.getUint32(at, true) === 0x19 && head.getUint32(at + 48, true) > 0)
      yield { offset: head.getUint32(at + 40, true), address: head.getUint32(at + 24, true) };
  }
}

/** The sections of a file in ascending order, the first at its start. A file that is no program has one. */
export function sectionsOf(bytes: Uint8Array, size: number): Section[] {
  const head = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let found: Section[] = [];
  try {
    if (head.getUint32(0) === 0x7f454c46) found = [...elfSections(head)];
    else if (head.getUint16(0) === 0x4d5a) found = [...peSections(head)];
    else if (head.getUint32(0) === 0xcffaedfe) found = [...machOSections(head)];
  } catch {
    // A table runs past the head.
  }
  const sections = found.filter(({ offset }) => offset < size).slice(0, MAX_SECTIONS);
  sections.sort((left, right) => left.offset - right.offset);
  const { offset = 0, address = 0 } = sections[0] ?? {};
  return [{ offset: 0, address: Math.max(address - offset, 0) }, ...sections];
}
