// Conveniences only: every page works without this file.
"use strict";

// A form's fields shadow its properties: a field named "method" hides form.method. So forms are only ever asked through this.
const attribute = (form, name) => Element.prototype.getAttribute.call(form, name);

// On a narrow screen the navigation scrolls sideways. Show the current entry.
const current = document.querySelector(".menu [aria-current]");
if (current) current.parentElement.scrollLeft = current.offsetLeft - (window.innerWidth - current.offsetWidth) / 2;

// While a form is on its way, say so, and ignore a second click.
const working = document.querySelector(".working");
let sent = false;
document.addEventListener("submit", (event) => {
  if (attribute(event.target, "method") !== "post" || attribute(event.target, "data-download") !== null) return;
  if (sent) event.preventDefault();
  sent = true;
  working.textContent = working.dataset.text;
});
const settle = () => {
  sent = false;
  working.textContent = "";
};
window.addEventListener("pageshow", settle);
window.addEventListener("keydown", (event) => event.key === "Escape" && settle());
window.navigation?.addEventListener("navigateerror", settle);

// Go to the first field that needs mending.
document.querySelector("[aria-invalid]")?.focus();

// Offer to copy a secret that is shown only once.
for (const secret of navigator.clipboard ? document.querySelectorAll("[data-copy]") : []) {
  const button = document.createElement("button");
  button.type = "button";
  button.textContent = secret.dataset.copy;
  button.addEventListener("click", async () => {
    await navigator.clipboard.writeText(secret.textContent);
    button.textContent = secret.dataset.copied;
  });
  secret.after(button);
}
