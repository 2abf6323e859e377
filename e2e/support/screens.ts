import type { Locator, Page } from '@playwright/test';

export const button = (within: Page | Locator, name: string) => within.getByRole('button', { name, exact: true });
export const link = (within: Page | Locator, name: string) => within.getByRole('link', { name, exact: true });
export const field = (within: Page | Locator, name: string) => within.getByLabel(name, { exact: true });
export const rows = (page: Page) => page.locator('.hv-table tbody tr');
/** The cell that names each row. */
export const names = (page: Page) => page.locator('.hv-lead');
