// Streamlit's own Copy button shows only under a mouse, which a phone does not have.

// navigator.clipboard does not exist on plain HTTP.
function copySelection(link) {
  const fill = (event) => {
    event.clipboardData.setData("text/plain", link);
    event.preventDefault();
  };
  getSelection().selectAllChildren(document.querySelector("[role=dialog] code"));
  document.addEventListener("copy", fill, { capture: true, once: true });
  return document.execCommand("copy");
}

export default function ({ data, parentElement }) {
  const button = parentElement.querySelector("button");
  button.onclick = async () => {
    const written = await navigator.clipboard?.writeText(data.link).then(() => true, () => false);
    button.textContent = written || copySelection(data.link) ? "Copied" : "Copy the selected link by hand";
  };
}
