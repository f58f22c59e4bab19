using NatHist.Client.Reports;
using NatHist.Silo.Dashboard;

namespace NatHist.Client.Output;

/// <summary>The files that hold a result, in the folder of --out and on the dashboard alike.</summary>
internal static class ResultFiles
{
    public const string Report = "report.html";
    public const string Document = "result.json";

    public static string Csv(string table) => $"{table}.csv";

    public static ResultFile[] Of(FinishedJob job) =>
    [
        new(Report, writer => HtmlReport.Write(job, writer)),
        new(Document, writer => ResultDocument.Write(job, writer)),
        .. job.Result.Tables.Select(table => new ResultFile(Csv(table.Name), writer => CsvWriter.Write(table, writer))),
        .. job.Result.BulkFiles.Select(file => new ResultFile(Csv(file.Name), writer => CsvWriter.Write(file.Rows, writer))),
    ];
}
