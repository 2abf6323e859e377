export default function Chart(): string;
