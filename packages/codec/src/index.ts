export { Checksum, checksum } from "./checksum";
export { DeltaError, type DeltaErrorCode } from "./error";
export { decodeInt, digitCount, encodeInt } from "./integer";
export { DeltaReader, type DeltaToken } from "./reader";
export { DeltaWriter } from "./writer";
