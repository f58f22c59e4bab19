using NatHist.Core;
using NatHist.Core.Options;
using NatHist.Core.Text;

namespace NatHist.Methods.Diagnostic;

internal static class NamedValues
{
    /// <summary>The value that an option gives to each of the known names, or null. An unknown or repeated name is refused.</summary>
    public static double?[] Read(string option, IEnumerable<NamedNumber> given, IReadOnlyList<string> known)
    {
        var values = new double?[known.Count];
        foreach (var item in given)
        {
            var position = Names.IndexOf(known, item.Name);
            if (position < 0)
            {
                throw new InputException($"{option}: '{Names.Shorten(item.Name)}' is not known. {Names.Suggest(item.Name, known)}");
            }

            values[position] = values[position] is null
                ? item.Value
                : throw new InputException($"{option}: {known[position]} is given twice. Keep one.");
        }

        return values;
    }
}
