import { RepositoryError } from "../error";

export interface Credentials {
  user: string;
  password: string;
}

/** Where a server is, and how to log in to it. */
export interface Address {
  /** The address without its user and password, so that it is safe to show. */
  url: URL;
  /** The address with its user but no password. This is what a repository remembers. */
  remembered: string;
  /** The user's name, or an empty string if none was given. */
  user: string;
  credentials?: Credentials;
}

/** No error here quotes the text, since it may hold a password. */
export function addressOf(text: string, given: Partial<Credentials>): Address {
  let url: URL;
  let named: string[];
  try {
    url = new URL(text);
    named = [url.username, url.password].map(decodeURIComponent);
  } catch {
    throw new RepositoryError(
      "BAD_URL",
      "The address is not a URL such as https://user@example.org/project.",
    );
  }
  if (url.protocol !== "http:" && url.protocol !== "https:")
    throw new RepositoryError("BAD_URL", "The address must start with http:// or https://.");
  // An unescaped /, ? or # in a password ends the host early. The rest of the password would then be sent as a part of
  // the path.
  if (`${url.pathname}${url.search}${url.hash}`.includes("@"))
    throw new RepositoryError(
      "BAD_URL",
      "Write /, ? and # in a password as %2F, %3F and %23, and @ in a path as %40.",
    );
  const user = given.user ?? named[0];
  const password = given.password ?? named[1];
  Object.assign(url, { username: encodeURIComponent(user), password: "", search: "", hash: "" });
  const remembered = url.href;
  url.username = "";
  return { url, remembered, user, credentials: user && password ? { user, password } : undefined };
}
