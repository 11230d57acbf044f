/** Runs in the browser. All that comes from the model enters the page as text nodes. */
export const PAGE_SCRIPT = String.raw`
const MOST_ROWS = 200;
const MOST_BARS = 12;
const MOST_CHARACTERS = 3000;
const byId = (id) => document.getElementById(id);
const controls = new Map();
let model;

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

async function call(path, options = {}) {
  const token = byId("token").value;
  const headers = { ...options.headers, ...(token && { authorization: "Bearer " + token }) };
  const response = await fetch(path, { ...options, headers });
  return response.json();
}

function holdsFile({ type }) {
  return type === "image" || type === "clip" || type === "array";
}

function fileControl({ type }, label) {
  const input = element("input", { type: "file", required: true });
  input.accept = type === "image" ? "image/*" : "video/*";
  const preview = element("img", { alt: "", hidden: true });
  input.onchange = () => {
    URL.revokeObjectURL(preview.src);
    preview.hidden = type !== "image" || input.files.length === 0;
    if (!preview.hidden) {
      preview.src = URL.createObjectURL(input.files[0]);
    }
  };
  label.append(input, preview);
  return input;
}

function cellControl({ type, values, example }, label, index) {
  const input = type === "text" ? element("textarea", { rows: 5 }) : element("input", {});
  const choices = type === "boolean" ? ["true", "false"] : (values ?? []);
  input.value = example ?? choices[0] ?? "";
  input.placeholder = type === "text" ? "" : "missing";
  label.append(input);
  if (choices.length > 0) {
    const options = choices.map((value) => element("option", { value }));
    label.append(element("datalist", { id: "choices-" + index }, ...options));
    input.setAttribute("list", "choices-" + index);
    // A browser offers only the choices that match what the field holds.
    input.onpointerdown = () => {
      input.value = choices.includes(input.value) ? "" : input.value;
    };
  }
  return input;
}

function labelOf(name, note, isWide) {
  const title = element("span", {}, name, element("small", {}, note));
  return element("label", { className: isWide ? "wide" : "" }, title);
}

function columnField(column, index) {
  const kind = column.type === column.name ? "" : column.type;
  const label = labelOf(column.name, kind, holdsFile(column) || column.type === "text");
  const addControl = holdsFile(column) ? fileControl : cellControl;
  controls.set(column.name, addControl(column, label, index));
  return label;
}

function stepsField() {
  const rows = [1, 2, 3].map((step) => {
    const cells = model.columns.map(({ name, type, example, values, optional }) => {
      return [name, example ?? values?.[0] ?? (optional ? "1" : type === "time" ? "" : step)];
    });
    return "  " + JSON.stringify(Object.fromEntries(cells));
  });
  const value = "[\n" + rows.join(",\n") + "\n]";
  const label = labelOf("Steps", "a JSON row for each", true);
  label.append(element("textarea", { id: "steps", rows: 12, spellcheck: false, value }));
  return label;
}

function readAsUrl(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result);
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(file);
  });
}

async function valueOf(column) {
  const { value, files } = controls.get(column.name);
  if (holdsFile(column)) {
    return readAsUrl(files[0]);
  }
  // Text that is just a number goes as one, whatever decimal mark training saw.
  const isNumeric = ["double", "integer", "long"].includes(column.type);
  return isNumeric && String(Number(value)) === value ? Number(value) : value;
}

async function rowsText() {
  if (model.rowsAreSteps) {
    return byId("steps").value;
  }
  const cells = model.columns.map(async (column) => [column.name, await valueOf(column)]);
  return JSON.stringify([Object.fromEntries(await Promise.all(cells))]);
}

function shown(value) {
  const isFraction = typeof value === "number" && !Number.isInteger(value);
  return isFraction ? String(Number(value.toPrecision(6))) : String(value ?? "");
}

function isGroup(value) {
  return typeof value === "object" && value !== null;
}

function flatten(value, name) {
  if (!isGroup(value)) {
    return [[name, value]];
  }
  return Object.entries(value).flatMap(([key, inner]) => {
    return flatten(inner, name === "" ? key : name + "[" + key + "]");
  });
}

function bars(title, probabilities) {
  const entries = Object.entries(probabilities);
  if (entries.some(([, value]) => isGroup(value))) {
    return entries.flatMap(([target, inner]) => bars(title + " of " + target, inner));
  }
  const likeliest = entries.sort((left, right) => right[1] - left[1]).slice(0, MOST_BARS);
  const cells = likeliest.flatMap(([label, probability]) => {
    const percent = (100 * probability).toFixed(1) + "%";
    const fill = element("i", {});
    fill.style.width = percent;
    return [
      element("span", { className: "name", title: label }, label),
      element("span", { className: "meter primary" }, fill),
      element("span", { className: "number" }, percent),
    ];
  });
  const ranking = element("div", { className: "ranking" }, ...cells);
  return [element("div", {}, element("p", { className: "muted" }, title), ranking)];
}

function onePrediction({ probabilities, ...others }) {
  const figures = flatten(others, "").slice(0, MOST_ROWS).map(([name, value]) => {
    return element("div", {}, element("dt", {}, name), element("dd", {}, shown(value)));
  });
  const tiles = element("dl", { className: "tiles" }, ...figures);
  return [tiles, ...(probabilities ? bars("probabilities", probabilities) : [])];
}

function shortName(name) {
  return name.replace(/^probabilities\[(.*)\]$/s, "P($1)");
}

function manyPredictions(predictions) {
  const rows = predictions.slice(0, MOST_ROWS).map((prediction) => flatten(prediction, ""));
  const line = (tag, cells, textOf) => {
    const made = cells.map(([name, value]) => {
      const className = typeof value === "number" ? "number" : "text";
      return element(tag, { className }, textOf(name, value));
    });
    return element("tr", {}, ...made);
  };
  const head = element("thead", {}, line("th", rows[0] ?? [], shortName));
  const lines = rows.map((cells) => line("td", cells, (_, value) => shown(value)));
  const table = element("table", {}, head, element("tbody", {}, ...lines));
  const part = rows.length < predictions.length ? "The first " + rows.length + " of " : "";
  const count = element("p", { className: "muted" }, part + predictions.length + " predictions");
  return [count, element("div", { className: "panel" }, table)];
}

function note(tone, ...lines) {
  const paragraphs = lines.map((line) => element("p", {}, line));
  return element("div", { className: "note " + tone }, ...paragraphs);
}

function showError({ message, hint = "", column }) {
  controls.get(column)?.setAttribute("aria-invalid", "true");
  byId("answer").replaceChildren(note("bad", message, hint));
}

function shortened(text) {
  return text.length > MOST_CHARACTERS ? text.slice(0, MOST_CHARACTERS) + "…" : text;
}

async function predict(options, summary) {
  for (const control of controls.values()) {
    control.removeAttribute("aria-invalid");
  }
  const answer = await call("predict?warnings=true", { method: "POST", ...options });
  byId("request").textContent = "POST /predict\n" + shortened(summary);
  byId("response").textContent = shortened(JSON.stringify(answer, null, 2));
  byId("exchange").hidden = false;
  const { predictions, warnings = [], error } = answer;
  if (error) {
    showError(error);
    return;
  }
  const results = predictions.length === 1 ? onePrediction(predictions[0]) : manyPredictions(predictions);
  const notes = warnings.map(({ message }) => note("warning", message));
  byId("answer").replaceChildren(...results, ...notes);
}

async function predictForm() {
  const body = '{"rows": ' + (await rowsText()) + "}";
  await predict({ body, headers: { "content-type": "application/json" } }, body);
}

async function predictFile() {
  const [file] = byId("upload").files;
  const body = new FormData();
  body.append("data", file);
  byId("upload").value = "";
  await predict({ body }, "data=@" + file.name);
}

async function start() {
  model = await call("model");
  byId("sign-in").hidden = model.error?.code !== "unauthorized";
  if (model.error) {
    showError(model.error);
    return;
  }
  const { name, task, target, weightsSha256, columns, rowsAreSteps } = model;
  const targets = [target].flat().join(", ");
  const facts = [task, targets && "predicts " + targets, "weights " + weightsSha256.slice(0, 12)];
  document.title = name + ": try the model";
  byId("name").textContent = name;
  byId("about").textContent = facts.filter(Boolean).join(" · ");
  byId("fields").replaceChildren(...(rowsAreSteps ? [stepsField()] : columns.map(columnField)));
  byId("ask").hidden = columns.length === 0;
  byId("whole-file").hidden = columns.length === 0 || columns.some(holdsFile);
  const idle = columns.length > 0 ? "Nothing asked yet." : "This model takes tensors, under /v2.";
  byId("answer").replaceChildren(element("p", { className: "muted" }, idle));
}

function handler(work) {
  return (event) => {
    event?.preventDefault();
    work().catch(showError);
  };
}

byId("sign-in").onsubmit = handler(start);
byId("ask").onsubmit = handler(predictForm);
byId("upload").onchange = handler(predictFile);
handler(start)();
`;
