/** One line of a searchable list. */
export interface Row {
  /** Such as "removed" or "error"; the list can be narrowed to one tag. */
  readonly tag: string;
  readonly text: string;
  readonly remark: string;
  /** Shown when the row is opened. Without them, its chain of causes is. */
  readonly lines?: readonly string[];
  /** The index of the row that led to this one. */
  readonly cause?: number;
}

// The little of the DOM that the script uses. TypeScript's DOM library would leak browser globals into all of src/.
interface PageElement {
  className: string;
  textContent: string;
  value: string;
  hidden: boolean;
  querySelector(selector: string): PageElement;
  querySelectorAll(selector: string): Iterable<PageElement>;
  append(...children: PageElement[]): void;
  replaceChildren(): void;
  addEventListener(type: string, listener: () => void, options?: { once: boolean }): void;
  scrollIntoView(options: { block: "nearest" }): void;
}

interface PageDocument extends PageElement {
  createElement(tag: string): PageElement;
}

/** Runs in the browser. Its source text is put in the page, so it may use nothing from outside itself. */
export function pageScript(document: PageDocument): void {
  // Rows become elements a batch at a time, which keeps a list of tens of thousands quick.
  const batch = 200;

  const element = (tag: string, className: string, text = ""): PageElement =>
    Object.assign(document.createElement(tag), { className, textContent: text });

  const chainOf = (row: Row, rows: readonly Row[]): string[] => {
    const chain = new Set<Row>();
    for (let link: Row | undefined = row; link && !chain.has(link); link = rows[link.cause ?? -1]) chain.add(link);
    return Array.from(chain, ({ text, tag, remark }) => `${text} ${tag} ${remark}`);
  };

  const rowElement = (row: Row, rows: readonly Row[]): PageElement => {
    const expands = row.lines?.length !== 0;
    const details = element(expands ? "details" : "div", "row");
    const summary = element(expands ? "summary" : "div", "line");
    summary.append(element("span", `tag ${row.tag}`, row.tag), element("code", "", row.text));
    summary.append(element("span", "remark", row.remark));
    details.append(summary);
    const fill = (): void => {
      const list = element(row.lines ? "ul" : "ol", "");
      for (const line of row.lines ?? chainOf(row, rows)) list.append(element("li", "", line));
      details.append(list);
    };
    details.addEventListener("toggle", fill, { once: true });
    return details;
  };

  for (const section of document.querySelectorAll("section:has(.rows)")) {
    const rows = JSON.parse(section.querySelector("script").textContent) as Row[];
    // Dots and slashes count as the same, so that a package's name finds its resources too.
    const searchable = (text: string): string => text.toLowerCase().replaceAll("/", ".");
    const texts = rows.map(({ text, tag, remark }) => searchable(`${text} ${tag} ${remark}`));
    const [search, tags, list, count, more] = ["input", "select", ".rows", "output", ".more"].map((selector) =>
      section.querySelector(selector),
    ) as [PageElement, PageElement, PageElement, PageElement, PageElement];
    let matching = rows;
    let shown = 0;

    const showMore = (): void => {
      list.append(...matching.slice(shown, (shown += batch)).map((row) => rowElement(row, rows)));
      more.hidden = shown >= matching.length;
    };
    const filter = (): void => {
      const words = searchable(search.value).split(/\s+/);
      // A word that starts with ^ must start the name.
      const has = (text: string, word: string): boolean =>
        word.startsWith("^") ? text.startsWith(word.slice(1)) : text.includes(word);
      matching = rows.filter(
        ({ tag }, index) => (!tags.value || tag === tags.value) && words.every((word) => has(texts[index] ?? "", word)),
      );
      count.textContent = `${matching.length.toLocaleString("en")} of ${rows.length.toLocaleString("en")}`;
      shown = 0;
      list.replaceChildren();
      showMore();
    };

    search.addEventListener("input", filter);
    tags.addEventListener("change", filter);
    more.addEventListener("click", showMore);
    for (const tile of section.querySelectorAll(".treemap button")) {
      tile.addEventListener("click", () => {
        search.value = tile.value && `^${tile.value}`;
        filter();
        search.scrollIntoView({ block: "nearest" });
      });
    }
    filter();
  }
}
