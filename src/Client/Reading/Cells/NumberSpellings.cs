using NatHist.Core.Tables;
using NatHist.Core.Text;

namespace NatHist.Client.Reading.Cells;

/// <summary>Reads a column of numbers, or of lists of numbers, with one decimal mark for all its cells.</summary>
internal sealed class NumberSpellings(DistinctCells cells, WrittenNumber[] numbers)
{
    public static NumberSpellings? Of(DistinctCells cells, IReadOnlySet<int> storedNumbers)
    {
        var texts = cells.Texts;

        WrittenNumber One(int code) => storedNumbers.Contains(code) && texts[code].Length > 0
            ? WrittenNumber.Unmarked(texts[code])
            : WrittenNumber.Parse(texts[code]);

        if (!cells.HoldsForMost(code => One(code).IsNumber || WrittenNumber.IsOnlyList(texts[code])))
        {
            return null;
        }

        // 98 100 is one number, unless the column has a cell such as 50 52, which cannot be.
        var holdsLists = texts.Any(WrittenNumber.IsOnlyList);

        // A spreadsheet keeps a list as it was typed, so points in it say nothing of the file's other numbers.
        WrittenNumber Read(int code) => (holdsLists ? WrittenNumber.ParseList(texts[code]) : default) switch
        {
            { WithPoint: { } plain } => WrittenNumber.Unmarked(plain),
            { IsNumber: true } list => list,
            _ => One(code),
        };

        return new NumberSpellings(cells, [.. Enumerable.Range(0, texts.Length).Select(Read)]);
    }

    public IEnumerable<MarkWitness> Witnesses() =>
        from mark in Enum.GetValues<DecimalMark>()
        let code = Array.FindIndex(numbers, number => number.Proves == mark)
        where code >= 0
        orderby code
        select new MarkWitness(mark, cells.Column, cells.FirstRowOf(code), cells.Texts[code]);

    public Column Build(Notation notation, MissingCodes missing, CellLog log, CellRole role)
    {
        var mark = ChooseMark(notation, log);
        var plain = new string[numbers.Length];
        var values = new double[numbers.Length];
        var isNumeric = true;
        for (var code = 0; code < plain.Length; code++)
        {
            var number = numbers[code].With(mark);
            var isNumber = NumberText.TryParseExtended(number, out values[code]);
            var isMissing = cells.Texts[code].Length == 0 || (isNumber && missing.Holds(values[code]));
            plain[code] = isMissing ? "" : number ?? cells.Texts[code];
            values[code] = isMissing ? double.NaN : values[code];
            var keepsSpelling = IsCode(plain[code]) || (role == CellRole.Labels && plain[code] != NumberText.Exact(values[code]));
            isNumeric &= isMissing || (isNumber && !keepsSpelling);
        }

        RefuseMixedPercentages(values, log);
        if (role == CellRole.Groups && isNumeric && TwoSpellingsOfOneNumber(plain, values) is [var one, var other, ..])
        {
            Labels.WarnOfTwoGroups(cells.Column, one, other, log);
            isNumeric = false;
        }

        return isNumeric ? new NumberColumn(cells.Column, Array.ConvertAll(cells.Codes, code => values[code])) : cells.AsText(plain);
    }

    private static string[]? TwoSpellingsOfOneNumber(string[] plain, double[] values) => Enumerable.Range(0, plain.Length)
        .GroupBy(code => values[code], code => plain[code])
        .Select(spellings => spellings.Distinct().ToArray())
        .FirstOrDefault(spellings => spellings.Length > 1);

    // As a number, 007 would lose its zeros and a long id its last digits. An analysis that wants numbers still gets them.
    private static bool IsCode(string text) =>
        (text.Length > PlainNumber.MostExactDigits || text is ['0', _, ..]) && !text.AsSpan().ContainsAnyExceptInRange('0', '9');

    private DecimalMark ChooseMark(Notation notation, CellLog log)
    {
        var doubtful = Enumerable.Range(0, numbers.Length).Where(code => numbers[code].IsAmbiguous).ToList();
        var witnesses = Witnesses().ToList();
        var withComma = doubtful.FindIndex(code => cells.Texts[code].Contains(','));
        var chosen = notation.MarkFor(witnesses.FirstOrDefault()?.Mark, isCommaInDoubt: withComma >= 0);
        if (chosen is null && doubtful.Count > 0)
        {
            var code = doubtful[Math.Max(withComma, 0)];
            throw cells.Fault(
                log,
                code,
                $"'{cells.Texts[code]}' is {numbers[code].WithPoint} with a decimal point and {numbers[code].WithComma} with a decimal " +
                "comma, and nothing in the file says which. Add --decimal point or --decimal comma.");
        }

        // A column in which every mark goes against --decimal stays text. One that has both kinds would be half misread.
        var mark = chosen ?? DecimalMark.Point;
        if (witnesses.Find(witness => witness.Mark != mark) is { } contrary && (witnesses.Count > 1 || doubtful.Count > 0))
        {
            throw log.Fault(
                contrary.Index,
                cells.Column,
                $"'{Names.Shorten(contrary.Text)}' is not a number with a decimal {Notation.NameOf(mark)}. " +
                "Correct it, or change --decimal.");
        }

        return mark;
    }

    // Beside 12%, a bare 15 could be 15% or 1500%.
    private void RefuseMixedPercentages(double[] values, CellLog log)
    {
        bool IsPercentage(int code) => cells.Texts[code].EndsWith('%');

        var nonZero = Enumerable.Range(0, values.Length).Where(code => Math.Abs(values[code]) > 0);
        if (nonZero.DistinctBy(IsPercentage).Take(2).ToList() is [var first, var second])
        {
            throw cells.Fault(
                log,
                second,
                $"'{cells.Texts[second]}' and '{cells.Texts[first]}' stand in one column. Give every number a percent sign, or none.");
        }
    }
}
