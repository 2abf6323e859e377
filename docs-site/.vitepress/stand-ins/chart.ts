declare function Chart(): string;
export default Chart;
