/**
 * Runs in the browser: keeps the status live and takes dropped files. The page works without it.
 * Only a card whose state changed is replaced, so that focus and typed text stay.
 */
export const SCRIPT = `
const home = document.documentElement.dataset.home;
const summary = document.getElementById("summary");
const list = document.getElementById("steps");
history.replaceState(null, "", home);

function showLocalTimes() {
  for (const time of document.querySelectorAll("time")) {
    time.textContent = new Date(time.dateTime).toLocaleTimeString([], { timeStyle: "short" });
  }
}

function merge(fresh) {
  const text = fresh.getElementById("summary").textContent;
  if (summary.textContent !== text) summary.textContent = text;
  [...fresh.getElementById("steps").children].forEach((card, index) => {
    const shown = document.getElementById(card.id);
    const keep = shown?.dataset.state === card.dataset.state;
    if (!keep) shown?.remove();
    if (list.children[index] !== shown) list.insertBefore(keep ? shown : card, list.children[index] ?? null);
  });
  showLocalTimes();
}

function showEnded() {
  summary.textContent = "The run has ended, and the terminal shows its result. You can close this tab.";
  for (const card of list.querySelectorAll(".waiting")) {
    card.className = "ended";
    card.querySelector(".status").textContent = "Ended";
    card.replaceChildren(card.firstElementChild);
  }
}

async function watch() {
  for (;;) {
    await new Promise((resolve) => setTimeout(resolve, 700));
    const reply = await fetch(home);
    if (!reply.ok) return;
    merge(new DOMParser().parseFromString(await reply.text(), "text/html"));
  }
}

function sendIfComplete(form) {
  if (form.checkValidity()) form.requestSubmit();
}

addEventListener("change", ({ target }) => target.type === "file" && sendIfComplete(target.form));
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  event.preventDefault();
  const input = (event.target.closest?.("section") ?? document).querySelector("input[type=file]");
  if (!input || event.dataTransfer.files.length === 0) return;
  input.files = event.dataTransfer.files;
  sendIfComplete(input.form);
});

showLocalTimes();
watch().then(showEnded, showEnded);
`;
