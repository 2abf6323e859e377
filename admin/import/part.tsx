import { Await, type Component } from '../../runtime/index';
import type { Collection, Model } from '../data/collection';
import { Heading } from '../shell/parts';
import { asPart } from '../shell/provider';
import { useScene } from '../shell/scene';

/**
 * Imports a CSV file into a collection, with a preview, a choice of columns and a list of problems. Its code loads when
 * it is first shown.
 * @example <CsvImport collection={airports} />
 */
export const CsvImport: Component<{ collection: Collection }> = /* @__PURE__ */ asPart((props) => {
  const { texts } = useScene();
  const failed = [
    <Heading title={texts.import} />,
    <p class="hv-banner hv-bad" role="alert">
      {texts.loadFailed}
    </p>,
  ];
  return (
    <Await promise={import('./screen')} pending={<Heading title={texts.loading} />} catch={failed}>
      {({ default: Screen }) => <Screen model={props.collection as Model} />}
    </Await>
  );
});
