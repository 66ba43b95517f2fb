import { byId, choices, dropAnswer, make, post } from "./common.js";

const settings = new Map(choices.methods);

function listSettings() {
  const values = settings.get(byId("method").value);
  byId("setting").replaceChildren(...values.map(value => new Option(value ?? "none", value ?? "")));
  byId("setting").disabled = values[0] === null;
}

byId("method").append(...[...settings.keys()].map(method => new Option(method)));
byId("method").onchange = listSettings;
listSettings();

function clearResult() {
  dropAnswer("/api/glyphs");
  for (const id of ["accuracy", "confusion"]) byId(id).replaceChildren();
  byId("axes").hidden = true;
}

byId("glyphs").onchange = clearResult;
byId("glyphs").onsubmit = async event => {
  event.preventDefault();
  clearResult();
  const [method, setting] = [byId("method").value, byId("setting").value];
  const answer = await post("/api/glyphs", [
    ["method", method],
    ["setting", setting],
    ...[...byId("folder").files].map(file => ["glyphs", file, file.webkitRelativePath]),
  ]);
  if (!answer) return;
  const { accuracy, seconds, classes, confusion } = answer;
  const cell = (count, right) => make("td", { className: count ? (right ? "right" : "wrong") : "" }, count || "");
  byId("accuracy").textContent = `${method}${setting && `, setting ${setting}`}: ${accuracy.toFixed(2)}% right, in ${seconds.toFixed(2)} s`;
  byId("axes").hidden = false;
  byId("confusion").replaceChildren(
    make("tr", {}, make("th"), ...classes.map(name => make("th", { scope: "col" }, make("span", {}, name)))),
    ...confusion.map((row, i) => make(
      "tr", {}, make("th", { scope: "row" }, classes[i]), ...row.map((count, j) => cell(count, i === j)),
    )),
  );
};
