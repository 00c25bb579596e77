// Hands the page a paste that is too wide for the house view's table, with the row that is chosen there.
export default function ({ setTriggerValue }) {
  function onPaste(event) {
    const table = document.activeElement?.closest('[data-testid="stDataFrame"]');
    const text = event.clipboardData?.getData("text/plain") ?? "";
    if (!table || !text.includes("\t")) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    const chosen = table.querySelector('td[aria-selected="true"]');
    setTriggerValue("pasted", { text, row: Number(chosen?.id.split("-").pop() ?? 0) });
  }
  window.addEventListener("paste", onPaste, true);
  return () => window.removeEventListener("paste", onPaste, true);
}
