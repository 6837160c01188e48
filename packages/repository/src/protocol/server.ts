import { RepositoryError, type RepositoryErrorCode } from "../error";
import type { Address, Credentials } from "./address";
import { type Network, post } from "./post";
import { parseReply, type Reply, rejectReply } from "./reply";
import { type Request, writeRequest } from "./request";

const MAX_REDIRECTS = 20;
const KNOWN_ERRORS: [RegExp, RepositoryErrorCode, string][] = [
  [/^login failed/, "LOGIN_FAILED", "The server does not accept the user and password."],
  [/^wrong project/, "WRONG_PROJECT", "The server has another project than this repository."],
];

/** A Fossil server, over the rounds of one clone or sync. */
export class Server {
  /** A login can be signed only once this is known. */
  projectCode: string | undefined;
  readonly #network: Network;
  readonly #origin: string;
  readonly #credentials: Credentials | undefined;
  readonly #user: string;
  #url: URL;

  constructor({ url, user, credentials }: Address, network: Network, projectCode?: string) {
    this.#url = url;
    this.#user = user;
    this.#origin = url.origin;
    this.#credentials = credentials;
    this.#network = network;
    this.projectCode = projectCode;
  }

  get hasCredentials(): boolean {
    return this.#credentials !== undefined;
  }

  /** Sends a request and returns the reply. Errors that the reply reports are left for `check`. */
  async send(request: Request): Promise<Reply> {
    const { projectCode } = this;
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      // A signature lets its receiver guess the password, so only the origin that the user named gets one.
      const login =
        projectCode && this.#credentials && this.#url.origin === this.#origin
          ? { ...this.#credentials, projectCode }
          : undefined;
      const answer = await post(this.#url, writeRequest(request, login), this.#network);
      if (!(answer instanceof URL)) return parseReply(answer);
      this.#url = answer;
    }
    return rejectReply(`redirects more than ${MAX_REDIRECTS} times`);
  }

  /** Throws the first error of a reply. */
  check({ errors: [error] }: Reply): void {
    if (error === undefined) return;
    const [, code, message] = KNOWN_ERRORS.find(([pattern]) => pattern.test(error)) ?? [];
    if (code) throw new RepositoryError(code, message as string);
    if (error.startsWith("not authorized")) throw this.refusal(error);
    throw new RepositoryError("SERVER_ERROR", `The server reports ${JSON.stringify(error.slice(0, 500))}.`);
  }

  /** The error for a refusal. `words` is the server's own message. */
  refusal(words: string): RepositoryError {
    const advice = !this.#credentials
      ? `Give ${this.#user ? "a password" : "a user and a password"}.`
      : this.#url.origin === this.#origin
        ? "This user lacks the right."
        : `It redirects to ${this.#url.href}, which got no login. Give that address if you trust it.`;
    return new RepositoryError(
      "NOT_AUTHORIZED",
      `The server says ${JSON.stringify(words.slice(0, 500))}. ${advice}`,
      { user: this.#credentials ? undefined : this.#user || undefined },
    );
  }
}
