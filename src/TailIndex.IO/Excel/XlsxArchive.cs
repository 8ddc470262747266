using System.IO.Compression;
using System.Xml;

namespace TailIndex.IO;

/// <summary>Looks into an .xlsx file for what ExcelDataReader would choke on, or would misread.</summary>
internal static class XlsxArchive
{
    /// <summary>From the spreadsheets' era of 1900 to that of 1904.</summary>
    private const int DaysBetweenEras = 1462;

    private const string StrictNamespace = "http://purl.oclc.org/ooxml/spreadsheetml/main";

    /// <summary>Refuses what cannot be read, and returns the days by which the library's dates will be early.</summary>
    public static int Inspect(Stream stream)
    {
        using var zip = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
        ZipArchiveEntry book = zip.GetEntry("xl/workbook.xml") ?? throw new NotSupportedException(
            "it is a zip archive, but no .xlsx workbook. Unpack it, or save it as .xlsx or CSV");
        CheckSize(zip, stream.Length);

        using Stream part = book.Open();
        using var xml = XmlReader.Create(part);
        xml.MoveToContent();
        if (xml.NamespaceURI == StrictNamespace)
            throw new NotSupportedException("it is a Strict Open XML workbook. Save it as an ordinary .xlsx");

        // The library knows the era of 1904 only as "1". LibreOffice writes "true".
        return xml.ReadToFollowing("workbookPr", xml.NamespaceURI) && xml["date1904"] == "true" ? DaysBetweenEras : 0;
    }

    /// <summary>The archive's directory gives the sizes, and no part is unpacked beyond its own.</summary>
    private static void CheckSize(ZipArchive zip, long packed)
    {
        double unpacked = zip.Entries.Sum(entry => (double)entry.Length);
        long limit = Math.Clamp(Limits.WorkbookGrowth * packed, Limits.SmallWorkbookBytes, Limits.WorkbookBytes);
        if (unpacked <= limit) return;
        throw new NotSupportedException($"it unpacks to {unpacked / (1 << 20):N0} MB, and the limit is " +
            $"{Limits.WorkbookBytes >> 20:N0} MB or {Limits.WorkbookGrowth} times its size. Save the sheet as CSV");
    }
}
