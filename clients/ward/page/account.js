import { get, post, Refusal } from "./api.js";
import { now } from "./clock.js";
import { find, part, setText } from "./dom.js";
import { problemOf } from "./words.js";

const RENEWAL_MS = 600_000;
const RETRY_MS = 2000;

/** Who is at this screen. */
export class Account {
  /** @type {Session | undefined} */
  #session;
  #askedAt = -Infinity;
  /** Whether the first question to the ward server has been answered, or has failed. */
  hasAsked = false;
  #form = part("login");
  #actor = find("actor", HTMLInputElement);

  constructor() {
    this.#form.onsubmit = (event) => {
      event.preventDefault();
      this.#signIn();
    };
    part("sign-out").onclick = async () => {
      try {
        await post("logout");
        location.reload();
      } catch (error) {
        setText(part("user-name"), `Still signed in. ${problemOf(error)}`);
      }
    };
    this.#actor.value = sessionStorage.getItem("actor") ?? "";
    this.#actor.oninput = () => sessionStorage.setItem("actor", this.#actor.value);
  }

  get mustSignIn() {
    return !this.#form.hidden;
  }

  get isOperator() {
    return this.#session?.role === "ROLE_OPERATOR";
  }

  get actor() {
    return this.#actor.value.trim();
  }

  /** Call it often. @param {boolean} isInDoubt A refused WebSocket does not say why. */
  async maintain(isInDoubt) {
    if (now() - this.#askedAt < (isInDoubt || !this.#session ? RETRY_MS : RENEWAL_MS)) return;
    this.#askedAt = now();
    const before = this.#session;
    try {
      this.#show(await get("session"));
    } catch (error) {
      const isSignedOut = error instanceof Refusal && error.status === 401;
      if (isSignedOut && this.#session === before) this.#show(undefined);
    }
    this.hasAsked = true;
  }

  async #signIn() {
    const password = find("login-password", HTMLInputElement);
    const login = {
      name: find("login-name", HTMLInputElement).value.trim(),
      password: password.value,
    };
    password.value = "";
    setText(part("login-problem"), "");
    try {
      this.#show(await post("login", login));
    } catch (error) {
      setText(part("login-problem"), problemOf(error));
    }
  }

  /** @param {Session | undefined} session */
  #show(session) {
    this.#session = session;
    this.#form.hidden = session !== undefined;
    part("actor-field").hidden = !session || !!session.name;
    part("user").hidden = !session?.name;
    setText(part("user-name"), `${session?.name ?? ""}${this.isOperator ? "" : " (view only)"}`);
  }
}
