// Prints the report that the address names, in a tab of its own, and then closes that.
import { subjectIn, targetOf } from "./logic/nights.js";
import { problemOf } from "./logic/words.js";
import { part, setText } from "./views/dom.js";
import { framedPage } from "./views/framed_page.js";

part("print-close").onclick = () => close();
try {
  const subject = subjectIn(location.hash);
  if (!subject) throw new Error("use Print at the nurse station");
  const frame = framedPage(targetOf(subject, { format: "html" }));
  document.body.append(frame.element);
  const page = await frame.page;
  document.title = page.title;
  page.defaultView?.addEventListener("afterprint", () => setTimeout(close));
  page.defaultView?.print();
} catch (error) {
  setText(part("print-problem"), `Not printed. ${problemOf(error)}`);
}
