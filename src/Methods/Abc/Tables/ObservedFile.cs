using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Options;
using NatHist.Core.Tables;

namespace NatHist.Methods.Abc.Tables;

internal static class ObservedFile
{
    /// <summary>For a command that makes its own simulations; null if no file is named.</summary>
    public static ObservedSummary[]? Read(AnalysisInput input, TableFile? file, string[] names, AnalysisOptions options)
    {
        ReferenceReader.RequireDistinct(names);
        return file is null ? null : Read(input.Read(file), names, ReferenceReader.SelectingColumns(options));
    }

    /// <summary>The summaries of these names, or else all that the file has but those with another use.</summary>
    public static ObservedSummary[] Read(Table file, string[] names, IEnumerable<string> otherUses)
    {
        if (file.RowCount != 1)
        {
            throw new InputException(
                $"{file.Source} has {file.RowCount:N0} rows, and --observed needs one: the summaries of the data. Keep one row.");
        }

        var wanted = names.Length > 0 ? names : ReferenceReader.ColumnsOtherThan(file, otherUses);
        return Array.ConvertAll(wanted, name => new ObservedSummary(file[name].Name, file.Numbers(name)[0]));
    }
}
