// sections/lineage.py defines `graph` ahead of this.
const { tables, columns } = graph;
const HOW = {
  copied: "Copied from its source.",
  computed: "Computed in SQL.",
  constant: "A fixed value or label. Its sources decide which rows get it.",
  declared: "Computed in Python, which declares its sources.",
  assumed: "Its exact sources are unknown, so all that it could read are listed.",
};
const part = (name) => document.getElementById(`walk-${name}`);
const make = (tag, textContent, className = "") =>
  Object.assign(document.createElement(tag), { textContent, className });
const schemaOf = (table) => table.name.split(".")[0];
const trail = [];

for (const table of tables) table.columns = [];
for (const column of columns) {
  Object.assign(column, { table: tables[column.table], into: [], decides: [] });
  column.from = column.from.map((place) => columns[place]);
  column.table.columns.push(column);
}
for (const column of columns) for (const source of column.from) source.into.push(column);
for (const table of tables) {
  table.rowsBy = table.rowsBy.map((place) => columns[place]);
  for (const column of table.rowsBy) column.decides.push(table);
}

function reached(start, direction, schemas) {
  const seen = new Set(start[direction]);
  for (const column of seen) for (const next of column[direction]) seen.add(next);
  return columns.filter((column) => seen.has(column) && schemas.includes(schemaOf(column.table)));
}

function step(label, column) {
  const button = make("button", label, "step");
  button.title = `${column.table.name}.${column.name}`;
  button.onclick = () => {
    visit(column);
    part("column").focus({ preventScroll: true });
    part("table").scrollIntoView({ block: "nearest" });
  };
  return button;
}

function list(name, found, otherwise) {
  const items = found.flatMap((column, place) => [
    ...(column.table === found[place - 1]?.table ? [] : [make("p", column.table.name, "of")]),
    step(column.name, column),
  ]);
  part(name).replaceChildren(...(items.length ? items : [make("p", otherwise, "of")]));
}

function start(table) {
  const places = {
    raw: "Nothing: it is read from the files in the inbox.",
    settings: "Nothing: it comes from roundlot.toml and its preset.",
  };
  return places[schemaOf(table)] ?? "Nothing: Roundlot records it as it runs.";
}

function visit(column) {
  const { table } = column;
  trail.push(column);
  part("back").disabled = trail.length < 2;
  part("table").value = table.name;
  part("column").replaceChildren(...table.columns.map(({ name }) => new Option(name)));
  part("column").value = column.name;
  part("here").replaceChildren(
    make("p", table.name, "of"),
    make("h4", column.name),
    ...[column.about, HOW[column.how]].filter(Boolean).map((text) => make("p", text)),
    make("p", table.about ?? "", "of"),
  );
  list("up", column.from, start(table));
  list("down", column.into, "No other column takes its values from it.");
  list("origins", reached(column, "from", ["raw", "settings"]), "None.");
  list("results", reached(column, "into", ["marts", "audit"]), "None takes its values from it.");
  list("rows", table.rowsBy, "None is recorded.");
  const decided = column.decides.map((other) => step(other.name, other.columns[0]));
  part("decides").replaceChildren(...(decided.length ? decided : [make("p", "None.", "of")]));
  part("path").textContent = table.path ?? "It is written by the Python package, not by dbt.";
  part("code").textContent = table.code ?? "";
}

const named = (items, name) => items.find((item) => item.name === name);
for (const schema of new Set(["marts", "raw", "settings", ...tables.map(schemaOf)])) {
  const group = Object.assign(document.createElement("optgroup"), { label: schema });
  group.append(...tables.filter((t) => schemaOf(t) === schema).map((t) => new Option(t.name)));
  part("table").append(group);
}
part("table").onchange = ({ target }) => visit(named(tables, target.value).columns[0]);
part("column").onchange = ({ target }) => visit(named(trail.at(-1).table.columns, target.value));
part("back").onclick = () => visit(trail.splice(-2)[0]);
visit(named(named(tables, "marts.fixings")?.columns ?? [], "rate") ?? columns[0]);
document.getElementById("walk").hidden = false;
