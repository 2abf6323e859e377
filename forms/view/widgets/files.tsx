import { For, Show, type View } from '../../../runtime/index';
import type { WidgetProps } from '../widget';

function RemoveButton({
  attributes,
  messages,
  file,
  remove,
}: WidgetProps & { file: Partial<File>; remove(): void }): View {
  const onClick = (): void => {
    document.getElementById(attributes.id)?.focus();
    remove();
  };
  return (
    <button type="button" onClick={onClick}>
      {messages.removeFile} {file.name}
    </button>
  );
}

export function FileInput(props: WidgetProps): View {
  const { field, info, attributes } = props;
  return (
    <>
      <input type="file" accept={info.constraints?.accept?.join()} {...field.bind()} {...attributes} />
      {/* The input can show only a file that was picked in it, not one that was loaded. */}
      <Show when={() => field.value() as Partial<File> | undefined}>
        {(file) => <RemoveButton {...props} file={file} remove={() => field.value.set(undefined)} />}
      </Show>
    </>
  );
}

/** Each pick adds to the list, where a `multiple` input alone would replace it. */
export function FilesInput(props: WidgetProps): View {
  const { field, info, attributes } = props;
  const files = (): Blob[] => field.value() as Blob[];
  const add = ({ currentTarget: control }: { currentTarget: HTMLInputElement }): void => {
    field.value.set([...files(), ...(control.files ?? [])]);
    field.markTouched();
    control.value = '';
  };
  return (
    <>
      <input type="file" multiple accept={info.item?.constraints?.accept?.join()} onChange={add} {...attributes} />
      <ul class="hv-files">
        <For each={files}>
          {(file) => (
            <li>
              <RemoveButton
                {...props}
                file={file}
                remove={() => field.value.set(files().filter((each) => each !== file))}
              />
            </li>
          )}
        </For>
      </ul>
    </>
  );
}
