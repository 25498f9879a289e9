// Conveniences. The page reads without them.

const folds = [...document.querySelectorAll("details")];

element("unfold").addEventListener("click", () => {
  const open = folds.some((fold) => !fold.open);
  folds.forEach((fold) => (fold.open = open));
});
document.addEventListener("toggle", () => {
  element("unfold").textContent = folds.every((fold) => fold.open) ? "Close all" : "Open all";
}, true);

// A link to a folded table or figure opens it.
function reveal(hash) {
  const fold = element(hash.slice(1))?.closest("details");
  if (fold) fold.open = true;
}
addEventListener("hashchange", () => reveal(location.hash));
reveal(location.hash);

let followed = null; // the link that led to the run on show
document.addEventListener("click", (event) => {
  const link = event.target.closest('a[href^="#"]');
  if (link?.classList.contains("back") && followed) {
    event.preventDefault();
    addEventListener("hashchange", () => followed.focus(), { once: true });
    history.back();
  } else if (link) {
    followed = link;
    reveal(link.hash);
  }
});
document.querySelectorAll(".scripted").forEach((each) => (each.hidden = false));
