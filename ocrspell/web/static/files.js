// The files that are chosen or dropped, in the order in which the command would read them.
import { choices } from "./common.js";

const collator = new Intl.Collator("en", { numeric: true });
const stem = name => name.replace(/\.[^.]*$/, "");

export const byName = (a, b) => collator.compare(stem(a.name), stem(b.name)) || collator.compare(a.name, b.name);

async function entriesOf(folder) {
  const reader = folder.createReader(), entries = [];
  for (;;) {
    const some = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (!some.length) return entries.sort(byName);
    entries.push(...some);
  }
}

async function addFolder(folder, found) {
  const entries = await entriesOf(folder), isHidden = entry => entry.name.startsWith(".");
  for (const entry of entries.filter(own => own.isFile && !isHidden(own))) {
    if (choices.suffixes.includes(entry.name.slice(stem(entry.name).length).toLowerCase())) {
      found.files.push(await new Promise((resolve, reject) => entry.file(resolve, reject)));
    } else found.passedOver.push(entry.name);
  }
  for (const entry of entries.filter(own => own.isDirectory && !isHidden(own))) await addFolder(entry, found);
}

/** The files of a drop and of its folders, and the names of those in them that are no images. */
export async function dropped({ items }) {
  // The browser shows the items only until the first await.
  const tops = [...items].filter(item => item.kind === "file").map(item => ({ file: item.getAsFile(), entry: item.webkitGetAsEntry() }));
  const found = { files: [], passedOver: [] };
  for (const { file, entry } of tops.sort((a, b) => byName(a.file, b.file))) {
    if (entry?.isDirectory) await addFolder(entry, found);
    else found.files.push(file);
  }
  return found;
}
