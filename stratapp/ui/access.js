// What screen readers and keyboards need, and Streamlit's own elements do not give.

// A download button is disabled while its file is made, which drops the focus.
function returnFocusAfterDownloads() {
  document.addEventListener("click", (event) => {
    const place = event.target.closest?.("[data-testid=stDownloadButton]");
    if (!place) return;
    const watcher = new MutationObserver(() => {
      const button = place.querySelector("button:enabled");
      if (!button) return;
      watcher.disconnect();
      if (document.activeElement === document.body || document.activeElement.matches("[role=dialog]")) button.focus();
    });
    watcher.observe(place, { subtree: true, attributeFilter: ["disabled"] });
  }, true);
}

function nameToasts() {
  const name = () => {
    for (const toast of document.querySelectorAll("[data-testid=stToast][aria-labelledby]")) {
      toast.removeAttribute("aria-labelledby");
      toast.ariaLabel = "Message";
    }
  };
  new MutationObserver(name).observe(document.body, { childList: true, subtree: true });
  name();
}

export default function ({ data }) {
  let region = document.getElementById("announcement");
  if (!region) {
    region = Object.assign(document.createElement("div"), { id: "announcement", role: "status" });
    document.body.append(region);
    returnFocusAfterDownloads();
    nameToasts();
  }
  if (region.textContent !== data.announcement) region.textContent = data.announcement;
}
