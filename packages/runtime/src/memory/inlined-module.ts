/** Compiles a module that is inlined as text. This reverses `spell` in the script that compiles the kernels. */
export function toModule(text: string): WebAssembly.Module {
  const bytes = new Uint8Array(text.length);
  let length = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code > 124) bytes[length] = 90 * (code - 124);
    else bytes[length++] += (code - 9) % 90;
  }
  return new WebAssembly.Module(bytes.subarray(0, length));
}
