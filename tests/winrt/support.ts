import { compileOk } from '../support/compile';

/** A component with each kind of type and member. */
export const SHOP = `
namespace features { feature_name Feature_Sale = { DisabledByDefault, FALSE }; }
namespace Shop.Floor
{
  [contractversion(3)] apicontract ShopContract {};
  [attributeusage(target_runtimeclass, target_method), allowmultiple]
  attribute HelpAttribute { String Topic; Int64 Page; Boolean IsDraft; Kind Kind; type About; }

  [flags, contract(ShopContract, 1)] enum Kind { Food = 1, Tool = 1 << 31, [contract(ShopContract, 2)] Any = Food | Tool };
  enum Sign { Minus = -1, Zero, Plus };
  struct Price { Amount Net; Windows.Foundation.IReference<Double> Tax; Windows.Foundation.Numerics.Vector2 Place; Guid Id; };
  struct Amount { Int64 Cents; Char Symbol; Sign Sign; };
  delegate Boolean Filter(Item item, out UInt8[] tag);

  [uuid(7b1d0001-52aa-4c3e-9d10-6e0f4a8c2b77)] interface IMarker {}
  interface IShelf requires IVector<Item> { Int32 Height { set; get; }; void Read(ref Int16[] template); }

  [contract(ShopContract, 1)]
  unsealed runtimeclass Item
  {
    Item(String name);
    protected Item();
    String Name { get; };
    overridable String Describe();
    protected Int32 Secret();
    [contract(ShopContract, 2)] String Name { set; };
  }

  [contract(ShopContract, 1), Help("carts", 5000000000, TRUE, Kind.Tool, Item), webhosthidden]
  runtimeclass Cart : Item, Windows.Foundation.IStringable, IMarker
  {
    Cart();
    Cart(Int32 size);
    [method_name("CreateFrom")] Cart(IIterable<Item> items, Boolean copy);
    void Add(Item item);
    void Add(Item item, Int32 count);
    [default_overload, method_name("AddByName")] void Add(String name);
    [noexcept] Price Total(ref const Price unit, out Kind kind);
    Windows.Foundation.IAsyncOperation<IMap<String, IVectorView<Item>>> SortAsync(Filter filter);
    Single[] Weights;
    [deprecated("Use \\"Add\\"", deprecate, ShopContract, 2)] event Windows.Foundation.TypedEventHandler<Cart, Object> Changed;
    static Windows.Foundation.Uri Home { get; };
    [contract(ShopContract, 3)] { void Empty(); static void Reset(); }
    [feature(Feature_Sale)] void Discount();
  }

  static runtimeclass Clock { static Windows.Foundation.DateTime GetCurrentTime(); }
}`;

export const ns = (body) => `namespace N {\n${body}\n}`;

/** The JSON model's types, by their names without the namespace. */
export function typesOf(source, options = {}) {
  const { runtimeTypes } = JSON.parse(compileOk(source, { ...options, emit: ['json'] }).json);
  return Object.fromEntries(runtimeTypes.map((it) => [it.name.split('.').at(-1), it]));
}

export function metadataOf(source, options = {}) {
  return compileOk(source, { ...options, emit: ['winmd'] }).winmd.slice();
}
