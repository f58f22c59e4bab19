using System.Text;
using NatHist.Client.Reading.Cells;
using NatHist.Core.Analyses;
using NatHist.Core.Text;

namespace NatHist.Client.Reading;

/// <summary>What the user has said about one table file. Whatever is null, the reader works out from the file.</summary>
internal sealed record ReadingOptions
{
    /// <summary>For a table that this program wrote.</summary>
    public static ReadingOptions OfOwnOutput { get; } = new() { Decimal = DecimalMark.Point };

    /// <summary>The columns to load; null for all.</summary>
    public IReadOnlyList<string>? Columns { get; init; }

    /// <summary>The columns whose cells are names, and so keep their spelling though they look like numbers.</summary>
    public IReadOnlyList<string> Labels { get; init; } = [];

    /// <summary>The columns of --by and --where.</summary>
    public IReadOnlyList<string> Groups { get; init; } = [];

    public string? Sheet { get; init; }

    public Encoding? Encoding { get; init; }

    public DecimalMark? Decimal { get; init; }

    public DateOrder? DateOrder { get; init; }

    public IReadOnlyList<string> Missing { get; init; } = [];

    public static ReadingOptions Of(AnalysisOptions options) => new()
    {
        Encoding = options.Encoding?.Encoding,
        Decimal = options.Decimal?.Mark,
        DateOrder = options.DateFormat?.Order,
        Missing = options.Missing,
    };

    public CellRole RoleOf(string column) =>
        Names.IndexOf(Labels, column) >= 0 ? CellRole.Labels : Names.IndexOf(Groups, column) >= 0 ? CellRole.Groups : CellRole.Values;
}
