// What the browser keeps over a reload. Its storage may be off or full; the server is the main keeper.

function tried(action, otherwise) {
  try {
    return action();
  } catch {
    return otherwise;
  }
}

export const remember = (key, value) => tried(() => localStorage.setItem(key, JSON.stringify(value)));
export const remembered = key => tried(() => JSON.parse(localStorage.getItem(key)), null);
export const forget = key => tried(() => localStorage.removeItem(key));

/** In the order of their keys. */
export const rememberedUnder = prefix =>
  tried(() => Object.keys(localStorage).filter(key => key.startsWith(prefix)).sort().map(remembered), []);
