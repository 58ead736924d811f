/** What the bundle with the Windows Runtime compiles before its code cache is made: an ordinary component. */
export const WINRT_WARM_UP = `
import "Windows.Foundation.idl";
namespace Warm.Up
{
  [contractversion(2)] apicontract WarmContract {};
  [flags, contract(WarmContract, 1)] enum Mode { Off, On = 1 << 2, Both = Off | On };
  struct Item { Int32 Count; String Name; Windows.Foundation.IReference<Double> Size; Windows.Foundation.Point Place; };
  delegate void Handler(Object sender, ref const Item item);
  [uuid(00000001-1111-2222-3333-444444444444), webhosthidden]
  interface IPlain requires Windows.Foundation.IClosable { Boolean Read(out UInt8[] bytes); Mode Mode { get; }; }
  [version(1.0), uuid(00000002-1111-2222-3333-444444444444)]
  interface IOlder : IInspectable { [propget] HRESULT Name([out, retval] HSTRING* value); HRESULT Put([in] int n); }
  [default_interface] unsealed runtimeclass Base { Base(); protected void Hidden(); }
  [contract(WarmContract, 1)]
  runtimeclass Thing : Base, IPlain, Windows.Foundation.IStringable
  {
    Thing();
    Thing(String name);
    static Thing Find(Guid[] ids);
    void Run();
    [method_name("RunWith"), deprecated("Text", deprecate, WarmContract, 2)] void Run(Item item);
    IVector<String> Names;
    Windows.Foundation.IAsyncOperation<Thing> CopyAsync();
    [contract(WarmContract, 2)] { event Windows.Foundation.TypedEventHandler<Thing, Object> Changed; }
  }
}
`;
