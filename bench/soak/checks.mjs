// A figure beside its bound. One that was never measured (NaN) misses it.
export const atMost = (what, figure, bound) => ({ what, figure, bound: `at most ${bound}`, holds: figure <= bound });
export const atLeast = (what, figure, bound) => ({ what, figure, bound: `at least ${bound}`, holds: figure >= bound });

export const most = (values) => (values.length > 0 ? values.reduce((a, b) => Math.max(a, b)) : Number.NaN);
export const sum = (values) => values.reduce((a, b) => a + b, 0);
export const rounded = (value) => Math.round(value * 10) / 10;

export function report(checks) {
  const row = ({ what, figure, bound, holds }) =>
    `| ${what} | ${rounded(figure)} | ${bound} | ${holds ? "ok" : "MISSED"} |`;
  return ["| Check | Figure | Bound | Result |", "|---|--:|---|---|", ...checks.map(row)].join("\n");
}
