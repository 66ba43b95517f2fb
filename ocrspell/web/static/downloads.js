// Downloads. One belongs to the document that it was asked of, whatever is open when it is ready.
import { byId, counted, save, say, write } from "./common.js";
import { pause } from "./connection.js";
import { desk, leave, leftInAll, refresh, stillToRead, tell, watch } from "./session.js";

const WAIT_MS = 500;

/** Gives the file, once every page is read and every decision saved, or null if it failed. */
async function prepared(kind) {
  const { id, connection, status: { name } } = desk;
  const announce = (message, isError) => desk.id ? tell(message) : say(message, isError);
  const status = () => connection.ask(`?page=${id === desk.id ? desk.page?.number : 1}`);
  byId("downloads").hidePopover();
  leave();
  desk.downloads++;
  refresh();
  try {
    while (stillToRead(await status()) && kind !== "words") await pause(WAIT_MS);
    const response = await connection.fetch(`/download/${kind}`), blob = await response.blob();
    const [fileName, notes] = ["Name", "Notes"].map(key => decodeURIComponent(response.headers.get(`Ocrspell-${key}`)));
    announce(notes && `${fileName}: ${notes}`);
    return { blob, fileName };
  } catch (error) {
    announce(`${name} was not downloaded: ${error.message}`, true);
    return null;
  } finally {
    desk.downloads--;
    refresh();
  }
}

watch(() => {
  const left = leftInAll();
  write("download-note", stillToRead() ? "It starts when the last page is read."
    : left ? `The whole document, with ${counted(left, "place")} still to check.` : "The whole document, with all your edits.");
});

for (const button of byId("downloads").querySelectorAll("[data-kind]")) {
  button.onclick = () => prepared(button.dataset.kind).then(file => file && save(file.blob, file.fileName));
}
byId("copy-all").onclick = async () => {
  const text = await (await prepared("text"))?.blob.text();
  if (text !== undefined) navigator.clipboard.writeText(text).catch(() => tell("The browser would not let the page copy"));
};
addEventListener("beforeunload", event => desk.downloads && event.preventDefault());
