import { byId, choices, make, post } from "./common.js";

const settings = new Map(choices.methods);

function listSettings() {
  const values = settings.get(byId("method").value);
  byId("setting").replaceChildren(...values.map(value => new Option(value ?? "none", value ?? "")));
  byId("setting").disabled = values[0] === null;
}

byId("method").append(...[...settings.keys()].map(method => new Option(method)));
byId("method").onchange = listSettings;
listSettings();

byId("glyphs").onsubmit = async event => {
  event.preventDefault();
  const answer = await post("/api/glyphs", [
    ["method", byId("method").value],
    ["setting", byId("setting").value],
    ...[...byId("folder").files].map(file => ["glyphs", file, file.webkitRelativePath]),
  ]);
  if (!answer) return;
  const { accuracy, seconds, classes, confusion } = answer;
  const cell = (count, right) => make("td", { className: count ? (right ? "right" : "wrong") : "" }, count || "");
  byId("accuracy").textContent = `${accuracy.toFixed(2)}% right, in ${seconds.toFixed(2)} s`;
  byId("confusion").replaceChildren(
    make("caption", {}, "Rows are the true classes, and columns the predicted."),
    make("tr", {}, make("td"), ...classes.map(name => make("th", { scope: "col" }, make("span", {}, name)))),
    ...confusion.map((row, i) => make(
      "tr", {}, make("th", { scope: "row" }, classes[i]), ...row.map((count, j) => cell(count, i === j)),
    )),
  );
};
