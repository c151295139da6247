import { make } from "./dom.js";

/** @param {Document | null} page */
function failureIn(page) {
  try {
    return new Error(JSON.parse(page?.body.querySelector("pre")?.textContent ?? "").error);
  } catch {
    return new Error("the ward server does not answer");
  }
}

/**
 * A report of the ward server in a frame, which loads once it is added to this page.
 * @param {string} target
 */
export function framedPage(target) {
  const element = Object.assign(make("iframe"), { src: `/api/${target}`, title: "The report" });
  /** @type {Promise<Document>} */
  const page = new Promise((resolve, reject) => {
    element.onload = () => {
      const loaded = element.contentDocument;
      if (loaded?.documentElement.hasAttribute("data-night")) resolve(loaded);
      else reject(failureIn(loaded));
    };
  });
  return { element, page };
}
