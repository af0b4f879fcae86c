import java.io.FileInputStream;
import org.verapdf.gf.foundry.VeraGreenfieldFoundryProvider;
import org.verapdf.pdfa.Foundries;
import org.verapdf.pdfa.flavours.PDFAFlavour;

/** Prints a line for each file: its path, a tab, and the rules of PDF/A-3b that it breaks. */
public class PdfA {
    public static void main(String[] paths) throws Exception {
        VeraGreenfieldFoundryProvider.initialise();
        var foundry = Foundries.defaultInstance();
        for (String path : paths) {
            try (var parser = foundry.createParser(new FileInputStream(path), PDFAFlavour.PDFA_3_B)) {
                var result = foundry.createValidator(PDFAFlavour.PDFA_3_B, false).validate(parser);
                var broken = result.getTestAssertions().stream()
                    .map(each -> each.getRuleId().getClause() + " " + each.getMessage().replaceAll("\\s+", " "))
                    .distinct();
                System.out.println(path + "\t" + (result.isCompliant() ? "" : "breaks " + broken.toList()));
            }
        }
    }
}
