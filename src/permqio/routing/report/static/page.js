// Keeps each driver's ticks in the browser.
for (const sheet of document.querySelectorAll(".sheet")) {
  const key = `permqio:${sheet.dataset.key}`;
  const boxes = [...sheet.querySelectorAll(".done input")];
  try {
    const saved = JSON.parse(localStorage.getItem(key)) ?? [];
    saved.forEach((done, index) => (boxes[index].checked = done));
    sheet.addEventListener("change", () => localStorage.setItem(key, JSON.stringify(boxes.map((box) => box.checked))));
  } catch {
    // Some viewers allow no storage. Ticks then last until the page is closed.
  }
}
addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((list) => (list.open = true)));
