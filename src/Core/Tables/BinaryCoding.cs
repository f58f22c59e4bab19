using NatHist.Core.Text;

namespace NatHist.Core.Tables;

/// <summary>A column as 1 for positive and 0 for negative, with NaN where a cell is missing or its code was dropped.</summary>
/// <param name="Name">As the file spells it.</param>
internal sealed record BinaryColumn(string Name, double[] Values, string[] Warnings);

/// <summary>
/// How two-valued columns are read. The usual codes are 1/0, true/false, yes/no, pos/neg and positive/negative, in any letter
/// case. No other is guessed.
/// </summary>
/// <param name="positive">The items of --positive. Each is CODE, or COLUMN=CODE.</param>
internal sealed class BinaryCoding(params string[] positive)
{
    public const string PositiveHelp =
        "Codes that count as positive. 1, true, yes, pos and positive need no naming. For one column alone, write COLUMN=CODE.";

    public const string NegativeHelp = "Codes that count as negative. With --positive, rows with any third code are dropped.";

    /// <summary>With a positive code, rows with any third code are dropped with a warning.</summary>
    public string? Negative { get; init; }

    /// <summary>The command has --negative, so messages may suggest it.</summary>
    public bool OffersNegative { get; init; }

    /// <summary>Once the positive code is named, there may be any number of others, as with causes of death.</summary>
    public bool OthersAreNegative { get; init; }

    /// <summary>True or false for one of the usual codes, and null for any other.</summary>
    public static bool? Usual(string code) => code.Trim().ToLowerInvariant() switch
    {
        "pos" or "positive" => true,
        "neg" or "negative" => false,
        var text when NumberText.TryParse(text, out var number) => number is 0 or 1 ? number == 1 : null,
        var text => YesNo.Parse(text),
    };

    /// <summary>Whether --positive names this column, or all its codes are usual ones.</summary>
    public bool IsBinary(Table table, string name) =>
        NamedFor(table, name).Length > 0 || Array.TrueForAll(DistinctCodes.Of(table[name]).Present, code => Usual(code) is not null);

    /// <summary>Reads the column that a plain --positive CODE is about.</summary>
    public BinaryColumn Read(Table table, string name) =>
        positive.Length == 0 && Negative is null && table[name] is NumberColumn numbers && !numbers.Values.ContainsAnyExcept(0.0, 1.0)
            ? new BinaryColumn(numbers.Name, numbers.Values, [])
            : Read(table, name, DistinctCodes.Of(table[name]), NamedFor(table, name) is [_, ..] named ? named : Plain(table));

    /// <summary>Reads a column that only --positive COLUMN=CODE can be about.</summary>
    public BinaryColumn ReadByName(Table table, string name) => Read(table, name, DistinctCodes.Of(table[name]), NamedFor(table, name));

    /// <summary>Reads several columns. A plain --positive CODE is about those that hold it, and the others have usual codes.</summary>
    public BinaryColumn[] ReadAll(Table table, params IReadOnlyList<string> names)
    {
        if (names is [var only])
        {
            return [Read(table, only)];
        }

        var plain = Plain(table);
        DistinctCodes[] columns = [.. names.Select(name => DistinctCodes.Of(table[name]))];
        if (plain.FirstOrDefault(code => !columns.Any(column => column.Knows(code))) is { } stray)
        {
            var codes = columns.SelectMany(column => column.Present).Distinct();
            throw new InputException(
                $"--positive: '{Names.Shorten(stray)}' is in none of the columns {Names.List(names)}. {Names.Suggest(stray, codes)}");
        }

        string[] CodesFor(string name, DistinctCodes column)
        {
            if (NamedFor(table, name) is [_, ..] named)
            {
                return named;
            }

            var held = Array.FindAll(plain, column.Knows);
            if (held.Length == 0 && column.Present is ["1"] && plain.Any(code => NumberText.TryParse(code, out _)))
            {
                throw new InputException(
                    $"{table.Source}, column {table[name].Name}: every value is 1, which beside --positive {Names.List(plain)} may " +
                    "mean either. Name each column's positive code, as in --positive COLUMN=CODE.");
            }

            return held;
        }

        return [.. names.Zip(columns, (name, column) => Read(table, name, column, CodesFor(name, column)))];
    }

    // A code may itself hold an equals sign, as >=50 does.
    private static string? ColumnOf(Table table, string item) =>
        item.IndexOf('=') is > 0 and var equals && Names.IndexOf(table.Header, item[..equals]) >= 0 ? item[..equals] : null;

    private string[] Plain(Table table) => Array.FindAll(positive, item => ColumnOf(table, item) is null);

    private string[] NamedFor(Table table, string name) =>
    [
        .. from item in positive
           let column = ColumnOf(table, item)
           where column is not null && Names.Same(column, name)
           select item[(column.Length + 1)..].Trim(),
    ];

    private BinaryColumn Read(Table table, string name, DistinctCodes column, string[] positives)
    {
        var meanings = positives.Length == 0 ? ByUsualCodes(table, name, column) : ByNamedCodes(table, name, column, positives);
        string[] warnings =
        [
            .. from index in Enumerable.Range(0, meanings.Length)
               where double.IsNaN(meanings[index])
               select $"{table[name].Name} is '{Names.Shorten(column.Present[index])}', neither positive nor negative, in " +
                   $"{column.RowCodes.AsSpan().Count(index):N0} of the rows. They were dropped.",
        ];
        return new BinaryColumn(table[name].Name, column.Translate(meanings), warnings);
    }

    private double[] ByUsualCodes(Table table, string name, DistinctCodes column)
    {
        if (Negative is not null)
        {
            throw new InputException("--negative needs --positive as well. Name both codes.");
        }

        var unknown = Array.FindIndex(column.Present, code => Usual(code) is null);
        if (unknown >= 0)
        {
            var thirdCodes = OffersNegative ? ", and to drop any third code, the negative one with --negative" : "";
            throw table.Fault(
                column.FirstRow(unknown),
                name,
                $"'{Names.Shorten(column.Present[unknown])}' is not one of 1/0, true/false, yes/no, pos/neg or positive/negative. " +
                $"The column holds {Names.List(column.Present)}. Name the positive code with --positive{thirdCodes}.");
        }

        return Array.ConvertAll(column.Present, code => Usual(code) == true ? 1.0 : 0);
    }

    private double[] ByNamedCodes(Table table, string name, DistinctCodes column, string[] positives)
    {
        // --where and --by may leave a column of numbers with no positive row, and no trace of the code.
        var mayLack = table[name] is NumberColumn && (OthersAreNegative || Negative is not null || column.Present.Length < 2);
        if (positives.FirstOrDefault(code => !column.Knows(code) && !(mayLack && NumberText.TryParse(code, out _))) is { } stray)
        {
            throw new InputException(
                $"--positive: {table.Source}, column {table[name].Name} has no '{Names.Shorten(stray)}'. " +
                Names.Suggest(stray, column.Present));
        }

        bool IsPositive(string code) => positives.Any(named => DistinctCodes.Same(named, code));

        if (Negative is { } negative)
        {
            if (IsPositive(negative))
            {
                throw new InputException($"--positive and --negative both name '{Names.Shorten(negative)}'. Give two codes.");
            }

            if (!column.Knows(negative) && !column.Present.All(IsPositive) && !(mayLack && NumberText.TryParse(negative, out _)))
            {
                throw new InputException(
                    $"--negative: {table.Source}, column {table[name].Name} has no '{Names.Shorten(negative)}'. " +
                    Names.Suggest(negative, column.Present));
            }

            return Array.ConvertAll(column.Present, code => IsPositive(code) ? 1 : DistinctCodes.Same(code, negative) ? 0 : double.NaN);
        }

        if (!OthersAreNegative)
        {
            var others = Enumerable.Range(0, column.Present.Length).Where(index => !IsPositive(column.Present[index]));
            RefuseThirdCode(table, name, column, [.. others]);
        }

        return Array.ConvertAll(column.Present, code => IsPositive(code) ? 1.0 : 0);
    }

    private void RefuseThirdCode(Table table, string name, DistinctCodes column, int[] others)
    {
        if (others.All(index => DistinctCodes.Same(column.Present[index], column.Present[others[0]])))
        {
            return;
        }

        var rarest = others.Take(100).MinBy(index => column.RowCodes.AsSpan().Count(index));
        var remedy = OffersNegative
            ? "Correct it or, to drop its rows, name the negative code with --negative beside --positive."
            : "Correct it, add it to --positive or, if it stands for no value, name it in --missing.";
        throw table.Fault(
            column.FirstRow(rarest),
            name,
            $"'{Names.Shorten(column.Present[rarest])}' is a third code: the column holds {Names.List(column.Present)}. {remedy}");
    }
}
