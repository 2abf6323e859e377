import { mount } from 'haversack';
import { Header } from '../ui/header';
import { Airports } from './airports';
import { Inspections } from './inspections';

const Screen = location.pathname.startsWith('/admin/inspections') ? Inspections : Airports;

mount(
  <>
    <Header />
    <main>
      <Screen />
    </main>
  </>,
  document.body,
);
