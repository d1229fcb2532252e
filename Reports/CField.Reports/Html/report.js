"use strict";

// A slider shows one of its figures at a time. Without this script, all of them show.
for (const slider of document.querySelectorAll(".slider")) {
  const input = slider.querySelector("input");
  const figures = slider.querySelectorAll("figure");
  const show = () => figures.forEach((figure, index) => (figure.hidden = index !== input.valueAsNumber));
  input.addEventListener("input", show);
  show();
}

// A click on a heading sorts by that column, and a second click reverses it. Cells without a value go last.
function compare(first, second, direction) {
  const [a, b] = [first.dataset.value, second.dataset.value];
  if (a === undefined) {
    return direction * first.textContent.localeCompare(second.textContent, "en", { numeric: true });
  }

  return a === "" || b === "" ? (a === "") - (b === "") : direction * (Number(a) - Number(b));
}

for (const heading of document.querySelectorAll("th")) {
  heading.addEventListener("click", () => {
    const direction = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of heading.parentElement.children) {
      other.removeAttribute("aria-sort");
    }

    heading.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
    const body = heading.closest("table").tBodies[0];
    const column = heading.cellIndex;
    body.append(...[...body.rows].sort((a, b) => compare(a.cells[column], b.cells[column], direction)));
  });
}
