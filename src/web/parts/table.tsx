/** A table that shows its first rows, and the rest when asked. */
import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import { amount, naturally } from "../format.ts";

export interface Column<Row> {
  readonly head: string;
  readonly cell: (row: Row) => ComponentChildren;
  /** A class in table.css. */
  readonly style?: "status" | "name" | "number" | "text" | "code" | "bar" | "end";
  /** Makes the column sortable. */
  readonly order?: (row: Row) => string | number;
}

export interface Sort {
  readonly head: string;
  readonly descending: boolean;
}

interface Props<Row> {
  readonly rows: readonly Row[];
  readonly columns: readonly Column<Row>[];
  readonly limit?: number;
  /** Needed where rows change places, so that the focus stays with its row. */
  readonly keyOf?: (row: Row) => string;
  readonly classOf?: (row: Row) => string;
  readonly sort?: Sort;
  readonly onSort?: (sort: Sort) => void;
}

function sorted<Row>({ rows, columns, sort }: Props<Row>): readonly Row[] {
  const order = columns.find(({ head }) => head === sort?.head)?.order;
  if (!order) return rows;
  return rows
    .map((row) => ({ row, by: order(row) }))
    .sort(({ by: a }, { by: b }) => {
      const difference = typeof a === "number" && typeof b === "number" ? a - b : naturally(`${a}`, `${b}`);
      return sort?.descending ? -difference : difference;
    })
    .map(({ row }) => row);
}

function Head<Row>({ column, sort, onSort }: Pick<Props<Row>, "sort" | "onSort"> & { column: Column<Row> }): VNode {
  const { head, style, order } = column;
  const direction = sort?.head !== head ? undefined : sort.descending ? "descending" : "ascending";
  // Of numbers, the largest are the ones of interest.
  const descending = direction ? direction === "ascending" : style === "number";
  return (
    <th scope="col" class={style} aria-sort={direction}>
      {order && onSort ? (
        <button type="button" onClick={(): void => onSort({ head, descending })}>
          {head}
        </button>
      ) : (
        head
      )}
    </th>
  );
}

export function ShowAll({ total, onClick }: { total: string; onClick(): void }): VNode {
  /** The button goes, so the focus moves to what it has made longer. */
  function show({ currentTarget }: Event): void {
    const list = (currentTarget as HTMLElement).previousElementSibling as HTMLElement | null;
    list?.setAttribute("tabindex", "-1");
    list?.focus({ preventScroll: true });
    onClick();
  }
  return (
    <button type="button" class="more" onClick={show}>
      Show all {total}
    </button>
  );
}

/** A column that is empty in every row is left out, unless it sorts. */
export function Table<Row>(props: Props<Row>): VNode {
  const { limit = 40, keyOf, classOf } = props;
  const [isWhole, setWhole] = useState(false);
  const rows = sorted(props);
  const shown = isWhole ? rows : rows.slice(0, limit);
  const columns = props.columns.filter(({ cell, order }) => order || shown.some((row) => cell(row)));
  return (
    <>
      <div class="scroller">
        <table>
          <thead>
            <tr>
              {columns.map((column) => (
                <Head key={column.head} column={column} sort={props.sort} onSort={props.onSort} />
              ))}
            </tr>
          </thead>
          <tbody>
            {shown.map((row, at) => (
              <tr key={keyOf?.(row) ?? at} class={classOf?.(row)}>
                {columns.map(({ head, style, cell }) => (
                  <td key={head} class={style} data-head={head}>
                    {cell(row) || null}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {shown.length < rows.length && <ShowAll total={amount(rows.length)} onClick={(): void => setWhole(true)} />}
    </>
  );
}
