import { now } from "../logic/clock.js";
import { problemOf } from "../logic/words.js";
import { get, post, Refusal } from "../server/api.js";
import { find, part, setText } from "./dom.js";

const RENEWAL_MS = 600_000;
const RETRY_MS = 1000;

/** Who is at this screen. */
export class Account {
  /** @type {Session | undefined} */
  #session;
  #askedAt = -Infinity;
  #isAsking = false;
  /** Whether the first question to the ward server has been answered, or has failed. */
  hasAsked = false;
  /** When the ward server last said who is signed in. */
  confirmedAt = -Infinity;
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
        sessionStorage.clear();
        // Loading the page anew leaves nothing of the ward in its memory.
        location.replace(location.pathname);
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

  /** Call it often. @param {boolean} isInDoubt A closed WebSocket does not say why. */
  async maintain(isInDoubt) {
    const periodMs = isInDoubt || !this.#session ? RETRY_MS : RENEWAL_MS;
    if (this.#isAsking || now() - this.#askedAt < periodMs) return;
    this.#isAsking = true;
    this.#askedAt = now();
    const before = this.#session;
    try {
      this.#show(await get("session"));
    } catch (error) {
      const isSignedOut = error instanceof Refusal && error.status === 401;
      if (isSignedOut && this.#session === before) this.#show(undefined);
    }
    this.#isAsking = false;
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
    if (session) this.confirmedAt = now();
    this.#form.hidden = session !== undefined;
    part("actor-field").hidden = !session || !!session.name;
    part("user").hidden = !session?.name;
    setText(part("user-name"), `${session?.name ?? ""}${this.isOperator ? "" : " (view only)"}`);
  }
}
