// Airfield's data, described once. The server enforces it, a device predicts it, and the screens are drawn from it.
import { defineModel } from 'haversack/model';
import { Airport, Crew, Hazard, Inspection, Part, Strike, WorkOrder, ZipCode } from './schemas';

/** The part of the model that a field device carries. */
export const fieldModel = defineModel({
  airports: { schema: Airport, keyField: 'iata' },
  inspections: {
    schema: Inspection,
    title: ({ airport, runway }) => `${airport} runway ${runway}`,
    references: { airport: 'airports' },
  },
  crews: { schema: Crew, unique: ['name'] },
  parts: { schema: Part, unique: ['sku'] },
  workOrders: {
    schema: WorkOrder,
    keyField: 'number',
    title: ({ number }) => `Work order ${number}`,
    references: { inspection: 'inspections', crew: 'crews', 'lines.part': 'parts' },
    generated: { number: 'sequence', raisedAt: 'createdAt', changedBy: 'updatedBy' },
    indexes: ['status'],
    history: true,
  },
});

export const model = defineModel({
  ...fieldModel.definitions,
  strikes: { schema: Strike, title: ({ species, airport }) => `${species} at ${airport}` },
  hazards: {
    schema: Hazard,
    title: ({ kind, airport }) => `${kind} at ${airport}`,
    references: { airport: 'airports' },
  },
  zipCodes: { schema: ZipCode, keyField: 'zipCode' },
});
