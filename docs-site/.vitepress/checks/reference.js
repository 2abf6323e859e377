import { resolve } from 'node:path';
import { Application, Converter } from 'typedoc';
import { ENTRIES } from './entries.js';

/** Writes the API reference from the source's types and comments, a page for each import path. */
export async function writeReference() {
  const app = await Application.bootstrapWithPlugins({
    entryPoints: ENTRIES.map(({ source }) => source),
    tsconfig: 'tsconfig.json',
    plugin: [resolve('docs-site/node_modules/typedoc-plugin-markdown/dist/index.js')],
    name: 'API reference',
    out: 'docs-site/api',
    readme: 'none',
    router: 'module',
    entryFileName: 'index',
    skipErrorChecking: true,
    disableSources: true,
    excludeExternals: true,
    hidePageHeader: true,
    hideBreadcrumbs: true,
    useCodeBlocks: true,
    sanitizeComments: true,
    parametersFormat: 'table',
    propertiesFormat: 'table',
    typeDeclarationFormat: 'table',
    groupOrder: ['Functions', 'Variables', 'Classes', '*'],
    validation: { notExported: false },
    logLevel: 'Error',
  });
  app.converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => {
    for (const module of project.children)
      module.name = ENTRIES.find(({ source }) => source.replace('/index.ts', '') === module.name).name;
  });
  await app.generateOutputs(await app.convert());
  if (app.logger.hasErrors()) throw new Error('The API reference could not be made.');
}
