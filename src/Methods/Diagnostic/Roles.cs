using NatHist.Core;
using NatHist.Core.Tables;

namespace NatHist.Methods.Diagnostic;

/// <summary>The parts that columns play in the commands with a reference standard.</summary>
internal static class Roles
{
    public const string DiseaseHelp = "Column of the true state.";
    public const string TestHelp = "Column of the test's results.";

    public static void RequireDistinct(Table table, IEnumerable<string> names)
    {
        if (names.CountBy(name => table[name]).FirstOrDefault(column => column.Value > 1).Key is { } repeated)
        {
            throw new InputException($"The column {repeated.Name} is named twice. Give each role a column of its own.");
        }
    }

    /// <param name="where">The part of the data that lacks the group, as in " where site is north".</param>
    public static InputException EmptyGroup(Table table, string disease, bool lacksDiseased, string where = "") => new(
        $"{table.Source}, column {table[disease].Name}: no subject is {(lacksDiseased ? "diseased" : "healthy")}{where}, so one " +
        "disease group is empty. Both are needed: check --positive, --where and --by.");
}
