// What screen readers and keyboards need, and Streamlit's own elements do not give.

function liveRegion() {
  let region = document.getElementById("announcement");
  if (!region) {
    region = Object.assign(document.createElement("div"), { id: "announcement", role: "status" });
    document.body.append(region);
  }
  return region;
}

export default function ({ data }) {
  const region = liveRegion();
  if (region.textContent !== data.announcement) region.textContent = data.announcement;
}
