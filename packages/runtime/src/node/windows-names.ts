import { isUtf8 } from "node:buffer";
import { fromRaw, type RawPath } from "./system-calls";

/** What Windows takes for a separator, a drive, a stream or a wildcard, or drops from the end of a name. */
const RESERVED = /[^ -\xff]|[\\:*?"<>|]|[. ](\/|$)/;
/** Its devices, which any extension leaves devices. The digit may be a superscript, which is two bytes in UTF-8. */
const DEVICE = /(^|\/)(con|conin\$|conout\$|prn|aux|nul|(com|lpt)(\d|\xc2[\xb9\xb2\xb3])) *([./]|$)/i;
/** The shape of a short name such as `PROGRA~1.TXT`, which may be a second name of another file. */
const SHORT_NAME = /(^|\/)(?=[^./]{3,8}([./]|$))[^./]+~\d+(\.[^./]{1,3})?(\/|$)/;
/** A name has at most 255 units of UTF-16. Windows reports a longer one as missing, and not as too long. */
const LONG_NAME = /(^|\/)[^/]{256}/;

/** Whether Windows can hold a path, whose parts are joined by `/`, under just that name. */
export function fitsWindows(path: RawPath): boolean {
  const bytes = fromRaw(path);
  return !RESERVED.test(path) && !DEVICE.test(path) && isUtf8(bytes) && !LONG_NAME.test(bytes.toString());
}

export function looksLikeShortName(path: RawPath): boolean {
  return SHORT_NAME.test(path);
}
