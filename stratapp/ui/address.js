// Streamlit adds a step to the browser's history at every change of the address, so Back would never leave the page.
// Here only another page, an example or a new analysis is a step.
function keepHistoryShort() {
  const push = history.pushState.bind(history);
  let arrived = false;
  history.pushState = (state, title, address) => {
    const target = new URL(address, location.href);
    const samePage = target.pathname === location.pathname;
    const opensOther = ["example", "new"].some((name) => {
      return target.searchParams.has(name) && target.searchParams.get(name) !== new URL(location).searchParams.get(name);
    });
    if (samePage && !target.search) return; // Streamlit clears the address before it leaves a page
    if (!samePage || (opensOther && !arrived)) push(state, title, address);
    else history.replaceState(state, title, address);
    arrived = !samePage;
  };
}

export default function ({ data, setTriggerValue }) {
  if (window.stratifyHistory) return;
  window.stratifyHistory = true;
  keepHistoryShort();
  if (data.waiting) setTriggerValue("ready", true);
}
