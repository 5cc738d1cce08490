"use strict";
const body = document.querySelector("tbody");
const rows = [...body.rows];
const form = document.querySelector("form");
const { search, status, relation, order } = form.elements;
const texts = new Map(rows.map((row) => [row, row.textContent.toLowerCase()]));
const collator = new Intl.Collator("en", { numeric: true });
let descending = false;

function filter() {
  const words = search.value.toLowerCase().split(/\s+/);
  for (const row of rows) {
    row.hidden =
      [status, relation].some((menu) => menu?.value && menu.value !== row.dataset[menu.name]) ||
      !words.every((word) => texts.get(row).includes(word));
  }
  form.elements.shown.value = `${rows.filter((row) => !row.hidden).length} of ${rows.length}`;
}

function sort() {
  const key = order.value;
  // Rows without a value go last in either direction.
  const compare = ({ dataset: a }, { dataset: b }) =>
    !a[key] - !b[key] || collator.compare(a[key], b[key]) * (descending ? -1 : 1);
  body.append(...(key ? [...rows].sort(compare) : rows));
  for (const head of document.querySelectorAll("th[data-key]")) {
    head.ariaSort = head.dataset.key !== key ? "none" : descending ? "descending" : "ascending";
  }
}

function sortBy(key, again) {
  descending = again ? !descending : key === "conclusions";
  order.value = key;
  sort();
}

for (const head of document.querySelectorAll("th[data-key]")) {
  head.addEventListener("click", () => sortBy(head.dataset.key, order.value === head.dataset.key));
}
order.addEventListener("change", () => sortBy(order.value, false));
form.addEventListener("input", filter);
form.addEventListener("submit", (event) => event.preventDefault());
form.hidden = false;
filter();
