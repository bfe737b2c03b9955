/** Questions about the text of a scrape. */
import { parseSamples } from "./trees.ts";

export const isHardware = ({ name }) => /^hw_(?!up$|crawl|snapshot_|exporter_|last_update)/.test(name);

/** Clock skew is left out: it needs the time of a crawl, which a bare tree lacks. */
export const hardwareOf = (samples) =>
  samples
    .filter((sample) => isHardware(sample) && sample.name !== "hw_manager_clock_skew_seconds")
    .map(({ labels: { target: _, ...labels }, ...rest }) => ({ ...rest, labels }));

export const scrape = async (url) => parseSamples(await (await fetch(url)).text());

/** The families in the order of their blocks. A sample outside its family's block starts another. */
export function blocksOf(text) {
  const blocks = [];
  for (const line of text.split("\n").filter((line) => line.startsWith("hw_") || line.startsWith("# TYPE hw_"))) {
    const [name] = /hw_\w+/.exec(line);
    if (line.startsWith("#") || name !== blocks.at(-1)) blocks.push(name);
  }
  return blocks;
}
