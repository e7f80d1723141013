/** The bundler turns such a file into a string. */
declare module "*.txt" {
  const text: string;
  export default text;
}
