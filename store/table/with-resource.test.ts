import { createResource } from 'haversack/http';
import { createDataTable, type DataTable } from 'haversack/store';
import { expect, it, vi } from 'vitest';

it("shows a server's pages through a resource, and moves back when the total shrinks", async () => {
  let all = [1, 2, 3, 4, 5].map((id) => ({ id }));
  const table: DataTable<{ id: number }> = createDataTable({
    data: () => reply()?.rows,
    server: { total: () => reply()?.total },
    columns: [{ key: 'id' }],
    pageSize: 2,
  });
  const reply = createResource(
    async ({ key: { page } }) => ({ rows: all.slice(2 * page - 2, 2 * page), total: all.length }),
    { key: table.query },
  );
  await vi.waitFor(() => expect(table.totalPages()).toBe(3));
  table.goToPage(3);
  await vi.waitFor(() => expect(table.rows()).toEqual([{ id: 5 }]));
  all = all.slice(0, 3);
  await reply.refetch();
  await vi.waitFor(() => expect([table.page(), table.rows()]).toEqual([2, [{ id: 3 }]]));
});
