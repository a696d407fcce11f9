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

// Let the keyboard reach a table that scrolls sideways.
for (const region of document.querySelectorAll(".scroll")) {
  if (region.scrollWidth > region.clientWidth) region.tabIndex = 0;
}

// Follow a job without moving the focus. Once its stage has changed, load whatever the address now gives.
const job = document.querySelector("[data-job]");
const follow = async () => {
  try {
    const response = await fetch(location.pathname, { redirect: "manual" });
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    if (page.querySelector("[data-job]")?.dataset.job !== job.dataset.job) return sent || location.replace(location.pathname);
    document.getElementById("job-progress").replaceWith(page.getElementById("job-progress"));
  } catch {
    // The server cannot be reached just now.
  }
  setTimeout(follow, 1000);
};
if (job) setTimeout(follow, 1000);

// Say back each typed amount. The server reads it, as it will when the form is sent.
for (const form of document.querySelectorAll("form[data-echo]")) {
  let timer;
  let latest = 0;
  const echo = async (finished) => {
    const turn = ++latest;
    const body = new URLSearchParams(new FormData(form));
    const response = await fetch(attribute(form, "data-echo"), { method: "POST", body, redirect: "manual" }).catch(() => null);
    const echoes = response?.ok ? await response.json() : {};
    if (turn !== latest) return;
    for (const input of document.querySelectorAll(".entry input")) {
      let said = echoes[input.name] ?? { text: "" };
      if (said.fault && input === document.activeElement && !finished) said = { text: "" }; // it is still being typed
      const about = document.getElementById(`${input.id}-about`);
      about.setAttribute("aria-live", input === document.activeElement ? "polite" : "off");
      if (about.textContent !== said.text) about.textContent = said.text;
      about.classList.toggle("fault", Boolean(said.fault));
      input.ariaInvalid = said.fault ? "true" : null;
    }
  };
  for (const type of ["input", "change"]) {
    EventTarget.prototype.addEventListener.call(form, type, () => {
      clearTimeout(timer);
      timer = setTimeout(echo, 300, type === "change");
    });
  }
}
