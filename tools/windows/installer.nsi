; The installer and the uninstaller. build.py defines RUNTIME, PRODUCT, COMMAND, OUTPUT, VERSION and KILOBYTES,
; and may define QUICK and SIGN. docs/setup/windows.md lists the exit statuses.

Target amd64-unicode
!ifdef QUICK
    SetCompress off
!else
    SetCompressor /SOLID lzma
    SetCompressorDictSize 64
!endif
!ifdef SIGN
    !finalize '"${SIGN}" "%1"' = 0
    !uninstfinalize '"${SIGN}" "%1"' = 0
!endif

!include LogicLib.nsh
!include MUI2.nsh
!include WinVer.nsh

!define APPS_ENTRY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Immersive"
!define PROGRAM "$INSTDIR\program"
!define NEW "$INSTDIR\program.new"
!define OLD "$INSTDIR\program.old"
!define LOG "$TEMP\Immersive-Setup.log"

!define NOT_WRITTEN 2
!define SESSION_RUNS 3
!define IN_USE 4
!define DOES_NOT_START 5
!define UNSUITABLE 6

Name "Immersive"
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\Immersive"
InstallDirRegKey HKCU "${APPS_ENTRY}" "InstallLocation"
RequestExecutionLevel user
ManifestDPIAware true
AllowSkipFiles off
BrandingText "Immersive ${VERSION}"
VIProductVersion "${VERSION}.0"
VIAddVersionKey "ProductName" "Immersive"
VIAddVersionKey "FileDescription" "Immersive Setup"
VIAddVersionKey "FileVersion" "${VERSION}"
VIAddVersionKey "LegalCopyright" "MIT licence"

Var Records
Var Unpacked

!define MUI_ICON "${PRODUCT}/Immersive.ico"
!define MUI_UNICON "${PRODUCT}/Immersive.ico"
!define MUI_WELCOMEPAGE_TITLE "Install Immersive ${VERSION}"
!define MUI_WELCOMEPAGE_TEXT "Immersive is open rehabilitation software. It is not a certified medical device.$\n$\n\
    It is installed for your Windows account only, and needs no administrator and no network.$\n$\n\
    If Immersive is installed already, it is closed and replaced. Your patients' records are kept."
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!define MUI_FINISHPAGE_TITLE "Immersive is installed"
!define MUI_FINISHPAGE_TEXT "Immersive opens in your web browser, which can take a minute the first time.$\n$\n\
    From now on, open it from the Start menu. To look around among simulated patients, open \
    Immersive demo clinic."
!define MUI_FINISHPAGE_RUN
!define MUI_FINISHPAGE_RUN_TEXT "Open Immersive now"
!define MUI_FINISHPAGE_RUN_FUNCTION OpenImmersive
!define MUI_FINISHPAGE_LINK "The licences of Immersive and of what comes with it"
!define MUI_FINISHPAGE_LINK_LOCATION "${PROGRAM}\licences\README.txt"
!insertmacro MUI_PAGE_FINISH

!define MUI_UNCONFIRMPAGE_TEXT_TOP "This removes the program. Your patients' records stay in $Records."
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!define MUI_FINISHPAGE_TITLE "Immersive is removed"
!define MUI_FINISHPAGE_TEXT "Your patients' records are still in$\n$\n$Records$\n$\n\
    Immersive finds them there if you install it again."
!insertmacro MUI_UNPAGE_FINISH
!insertmacro MUI_LANGUAGE "English"

; The log is all that a silent run can say.
!macro Log TEXT
    FileOpen $9 "${LOG}" a
    FileSeek $9 0 END
    FileWriteUTF16LE /BOM $9 "${TEXT}$\r$\n"
    FileClose $9
!macroend

!macro Refuse STATUS TEXT
    !insertmacro Log "${TEXT}"
    ${If} $Unpacked != ""
        SetOutPath "$TEMP"
        RMDir /r "$Unpacked"
    ${EndIf}
    MessageBox MB_OK|MB_ICONEXCLAMATION "${TEXT}" /SD IDOK
    SetErrorLevel ${STATUS}
    Quit
!macroend

!macro Begin
    System::Call 'kernel32::CreateMutexW(p 0, i 0, w "Immersive-Setup") p .r0 ?e'
    Pop $0
    ${If} $0 = 183 ; ERROR_ALREADY_EXISTS
        MessageBox MB_OK|MB_ICONEXCLAMATION "Immersive's installer is open already." /SD IDOK
        SetErrorLevel ${IN_USE}
        Quit
    ${EndIf}
    Delete "${LOG}"
    ReadEnvStr $Records "IMMERSIVE_HOME"
    ${If} $Records == ""
        StrCpy $Records "$LOCALAPPDATA\immersive"
    ${EndIf}
!macroend

; Leaves the status in $0, and what was printed in $1.
!macro Python FOLDER ARGUMENTS
    nsExec::ExecToStack '"${FOLDER}\python.exe" ${ARGUMENTS}'
    Pop $0
    Pop $1
!macroend

!macro ChangePath ACTION FOLDER
    !insertmacro Python "${FOLDER}" '"${FOLDER}\user_path.py" ${ACTION} "$INSTDIR\bin"'
    ${If} $0 != 0
        !insertmacro Log "The PATH could not be changed. $1"
    ${EndIf}
    SendMessage ${HWND_BROADCAST} ${WM_SETTINGCHANGE} 0 "STR:Environment" /TIMEOUT=1000
!macroend

; Nothing is ever killed: a station that is killed cannot stop its belt.
!macro CloseFunction PREFIX
    Function ${PREFIX}CloseImmersive
        ${IfNot} ${FileExists} "${PROGRAM}\python.exe"
            Return
        ${EndIf}
        DetailPrint "Closing Immersive"
        !insertmacro Python "${PROGRAM}" "-m immersive.desktop close"
        ${If} $0 == ${SESSION_RUNS}
            !insertmacro Refuse ${SESSION_RUNS} "$1Nothing was changed."
        ${EndIf}
        ; A program that runs cannot be opened for writing. This finds commands in a terminal too.
        ${For} $2 1 20
            StrCpy $3 ""
            !insertmacro NoteIfRunning "python.exe"
            !insertmacro NoteIfRunning "pythonw.exe"
            ${If} $3 == ""
                Return
            ${EndIf}
            Sleep 500
        ${Next}
        !insertmacro Refuse ${IN_USE} "Immersive is still running, perhaps in a terminal or in the trail editor. \
            Close it, and try again. Nothing was changed."
    FunctionEnd
!macroend

!macro NoteIfRunning NAME
    ${If} ${FileExists} "${PROGRAM}\${NAME}"
        ClearErrors
        FileOpen $4 "${PROGRAM}\${NAME}" a
        ${If} ${Errors}
            StrCpy $3 "${NAME}"
        ${Else}
            FileClose $4
        ${EndIf}
    ${EndIf}
!macroend

; Sets the error flag if it fails. A virus scanner may hold new files for a while.
!macro Move FROM TO
    ${For} $2 1 20
        ClearErrors
        Rename "${FROM}" "${TO}"
        ${IfNot} ${Errors}
            ${Break}
        ${EndIf}
        Sleep 500
        SetErrors
    ${Next}
!macroend

!macro Shortcut NAME ARGUMENTS DESCRIPTION
    CreateShortcut "$SMPROGRAMS\${NAME}.lnk" "${PROGRAM}\pythonw.exe" "${ARGUMENTS}" \
        "${PROGRAM}\Immersive.ico" 0 SW_SHOWNORMAL "" "${DESCRIPTION}"
!macroend

!insertmacro CloseFunction ""
!insertmacro CloseFunction "un."

Function .onInit
    !insertmacro Begin
    ${IfNot} ${AtLeastWin10}
        !insertmacro Refuse ${UNSUITABLE} "Immersive needs Windows 10 or 11."
    ${EndIf}
    ReadRegStr $0 HKCU "${APPS_ENTRY}" "InstallLocation"
    ${If} $0 != ""
    ${AndIf} $0 != $INSTDIR
    ${AndIf} ${FileExists} "$0\program\Immersive.ico"
        !insertmacro Refuse ${UNSUITABLE} "Immersive is installed in $0. To move it, uninstall it first."
    ${EndIf}
    ${If} $0 != $INSTDIR
    ${AndIf} ${FileExists} "${PROGRAM}\*.*"
    ${AndIfNot} ${FileExists} "${PROGRAM}\Immersive.ico"
        !insertmacro Refuse ${UNSUITABLE} "${PROGRAM} belongs to another program. Choose another folder."
    ${EndIf}
FunctionEnd

Function .onInstFailed
    !insertmacro Refuse ${NOT_WRITTEN} "Immersive could not be written to $INSTDIR. Check that the disk has room, \
        and that you may write there. Nothing was changed."
FunctionEnd

Function OpenImmersive
    SetOutPath "$PROFILE"
    Exec '"${PROGRAM}\pythonw.exe" -m immersive.desktop'
FunctionEnd

; The new program is unpacked beside the old one, and takes its place only when it has been seen to start.
Section
    ${IfNot} ${FileExists} "${PROGRAM}\*.*"
        Rename "${OLD}" "${PROGRAM}" ; after a power cut between the two moves below
    ${EndIf}
    Call CloseImmersive

    DetailPrint "Unpacking"
    SetDetailsPrint none
    RMDir /r "${NEW}"
    RMDir /r "${OLD}"
    ${If} ${FileExists} "${NEW}\*.*"
    ${OrIf} ${FileExists} "${OLD}\*.*"
        !insertmacro Refuse ${IN_USE} "Another program holds files of an earlier installation in $INSTDIR. \
            Restart the computer, and try again. Nothing was changed."
    ${EndIf}
    StrCpy $Unpacked "${NEW}"
    SetOutPath "${NEW}"
    File /r "${RUNTIME}/*"
    File /r "${PRODUCT}/*"
    ; The shortcuts start here too. A browser that was started in the program's folder would hold it.
    SetOutPath "$PROFILE"
    SetDetailsPrint both

    DetailPrint "Checking that Immersive starts"
    !insertmacro Python "${NEW}" '-c "import noise, panda3d.core, nicegui, immersive.cli.main"'
    ${If} $0 != 0
        !insertmacro Log "Status $0. $1"
        !insertmacro Refuse ${DOES_NOT_START} "Immersive does not start on this computer, which may allow only \
            approved programs. Show ${LOG} to your IT staff. Nothing was changed."
    ${EndIf}

    ; Otherwise Python compiles all this at the first start, while the user sees nothing. A failure only slows that.
    DetailPrint "Preparing for a quick start"
    !insertmacro Python "${NEW}" '-m compileall -qq "${NEW}\Lib\site-packages\immersive"'
    !insertmacro Python "${NEW}" '-c "import immersive.desktop.starting, immersive.console.opening"'

    Call CloseImmersive ; it may have been opened meanwhile
    ${If} ${FileExists} "${PROGRAM}\*.*"
        !insertmacro Move "${PROGRAM}" "${OLD}"
        ${If} ${Errors}
            !insertmacro Refuse ${IN_USE} "Another program holds a file in ${PROGRAM}. Close it, and try again. \
                Nothing was changed."
        ${EndIf}
    ${EndIf}
    !insertmacro Move "${NEW}" "${PROGRAM}"
    ${If} ${Errors}
        !insertmacro Move "${OLD}" "${PROGRAM}"
        !insertmacro Refuse ${IN_USE} "Another program, perhaps a virus scanner, holds the new files. Try again. \
            Nothing was changed."
    ${EndIf}

    DetailPrint "Finishing"
    SetDetailsPrint none
    CreateDirectory "$INSTDIR\bin"
    SetOverwrite try
    File "/oname=$INSTDIR\bin\immersive.exe" "${COMMAND}"
    WriteUninstaller "$INSTDIR\Uninstall.exe"
    CreateDirectory "$SMPROGRAMS"
    !insertmacro Shortcut "Immersive" "-m immersive.desktop" "Patients, plans, sessions and reports"
    !insertmacro Shortcut "Immersive demo clinic" "-m immersive.desktop demo" "Look around among simulated patients"
    !insertmacro ChangePath add "${PROGRAM}"

    WriteRegStr HKCU "${APPS_ENTRY}" "DisplayName" "Immersive"
    WriteRegStr HKCU "${APPS_ENTRY}" "DisplayVersion" "${VERSION}"
    WriteRegStr HKCU "${APPS_ENTRY}" "DisplayIcon" "${PROGRAM}\Immersive.ico"
    WriteRegStr HKCU "${APPS_ENTRY}" "InstallLocation" "$INSTDIR"
    WriteRegStr HKCU "${APPS_ENTRY}" "UninstallString" '"$INSTDIR\Uninstall.exe"'
    WriteRegStr HKCU "${APPS_ENTRY}" "QuietUninstallString" '"$INSTDIR\Uninstall.exe" /S'
    WriteRegDWORD HKCU "${APPS_ENTRY}" "EstimatedSize" ${KILOBYTES}
    WriteRegDWORD HKCU "${APPS_ENTRY}" "NoModify" 1
    WriteRegDWORD HKCU "${APPS_ENTRY}" "NoRepair" 1
    RMDir /r "${OLD}"
    !insertmacro Log "Immersive ${VERSION} is installed in $INSTDIR. Its records are in $Records."
SectionEnd

Function un.onInit
    !insertmacro Begin
    ; A copy of the uninstaller that was put elsewhere must not delete what it finds there.
    ReadRegStr $0 HKCU "${APPS_ENTRY}" "InstallLocation"
    ${If} $0 != $INSTDIR
    ${AndIfNot} ${FileExists} "${PROGRAM}\Immersive.ico"
        !insertmacro Refuse ${UNSUITABLE} "Immersive is not installed in $INSTDIR."
    ${EndIf}
FunctionEnd

Section "Uninstall"
    SetOutPath "$TEMP"
    Call un.CloseImmersive
    SetDetailsPrint none
    RMDir /r "${OLD}"
    RMDir /r "${NEW}"
    ${If} ${FileExists} "${PROGRAM}\*.*"
        !insertmacro Move "${PROGRAM}" "${OLD}"
        ${If} ${Errors}
            !insertmacro Refuse ${IN_USE} "Another program holds a file in ${PROGRAM}. Close it, and try again. \
                Nothing was changed."
        ${EndIf}
    ${EndIf}
    !insertmacro ChangePath remove "${OLD}"
    Delete "$SMPROGRAMS\Immersive.lnk"
    Delete "$SMPROGRAMS\Immersive demo clinic.lnk"
    RMDir /r "${OLD}"
    Delete "$INSTDIR\bin\immersive.exe"
    RMDir "$INSTDIR\bin"
    Delete "$INSTDIR\Uninstall.exe"
    RMDir "$INSTDIR"
    DeleteRegKey HKCU "${APPS_ENTRY}"
    !insertmacro Log "Immersive is removed. Your patients' records are still in $Records."
SectionEnd
